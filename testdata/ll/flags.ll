; A broken flag ends the run only before optimization, or where its poison is certain to be used.

declare void @reach_error()
declare void @use(i32 noundef)
declare void @mayexit()
declare i1 @choice()

define void @unoptimized(i32 %x) noinline optnone {
  %next = add nsw i32 %x, 1 ; want overflow unproved
  %top = icmp eq i32 %x, 2147483647
  br i1 %top, label %error, label %done
error:
  call void @reach_error() ; want assert proved
  unreachable
done:
  ret void
}

define void @branched_on(i32 %x) {
  %next = add nsw i32 %x, 1
  %wrapped = icmp slt i32 %next, %x
  br i1 %wrapped, label %error, label %done
error:
  call void @reach_error() ; want assert proved
  unreachable
done:
  ret void
}

define void @frozen(i32 noundef %x) {
  %next = add nuw i32 %x, 1
  %fixed = freeze i32 %next
  %top = icmp eq i32 %x, -1
  %seven = icmp eq i32 %fixed, 7
  %both = and i1 %top, %seven
  br i1 %both, label %error, label %more
error:
  call void @reach_error() ; want assert unproved
  unreachable
more:
  %small = icmp ult i32 %x, 5
  %impossible = and i1 %small, %seven
  br i1 %impossible, label %never, label %done
never:
  call void @reach_error() ; want assert proved
  unreachable
done:
  ret void
}

define void @frozen_round_a_loop() {
entry:
  br label %loop
loop:
  %x = phi i8 [ 4, %entry ], [ %half, %loop ]
  %half = lshr exact i8 %x, 1
  %again = call i1 @choice()
  br i1 %again, label %loop, label %exit
exit:
  %fixed = freeze i8 %x
  %large = icmp ugt i8 %fixed, 4
  br i1 %large, label %error, label %done
error:
  call void @reach_error() ; want assert unproved
  unreachable
done:
  ret void
}

define void @overlapping(i32 %x) {
  %or = or disjoint i32 %x, 1
  %fixed = freeze i32 %or
  %odd = trunc i32 %fixed to i1
  br i1 %odd, label %done, label %error
error:
  call void @reach_error() ; want assert unproved
  unreachable
done:
  ret void
}

define void @used_too_late(i32 %x) {
  %next = add nsw i32 %x, 1
  call void @mayexit()
  %d = sub i32 2147483647, %x
  %q = udiv i32 1, %d ; want division unproved
  call void @use(i32 noundef %next)
  ret void
}

define i32 @wide_shift(i32 %n) {
  %bit = lshr i32 1, %n ; want shift unproved
  %big = icmp ugt i32 %n, 31
  br i1 %big, label %error, label %done
error:
  call void @reach_error() ; want assert unproved
  unreachable
done:
  ret i32 %bit
}

define i32 @dead_code(i32 %x) {
  ret i32 0
dead:
  %q = sdiv i32 %x, 0 ; want division proved
  call void @reach_error() ; want assert proved
  unreachable
}

define <2 x i32> @lanes(<2 x i32> %v, <2 x i32> %w) {
  %a = shl <2 x i32> %v, <i32 1, i32 31> ; want shift proved
  %b = udiv <2 x i32> %a, %w ; want division unproved
  ret <2 x i32> %b
}
