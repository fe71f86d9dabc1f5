; Two functions without debug information.
define i32 @"z\C3\A4hle"(i8 %last) {
entry:
  %n = zext i8 %last to i32
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %body ]
  %more = icmp slt i32 %i, %n
  br i1 %more, label %body, label %done
body:
  %next = add nsw i32 %i, 1
  br label %loop
done:
  ret i32 %i
}

define i32 @ratio(i32 %a, i32 %b) {
  %q = udiv i32 %a, %b ; für jeden
  ret i32 %q
}
