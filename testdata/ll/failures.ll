; The failure routines of other systems, and instructions from an LLVM that does not exist yet.

declare void @__assert_rtn(ptr, ptr, i32, ptr)
declare void @_wassert(ptr, ptr, i32)
declare void @__assert_func(ptr, i32, ptr, ptr)
declare void @__VERIFIER_error(...)
declare void @_ZN4core9panicking18panic_bounds_check17h0123456789abcdefE(i64, i64, ptr) noreturn
declare void @_RNvNtCs1234_4core9panicking5panic(ptr, i64, ptr) noreturn
declare void @llvm.trap()
declare void @llvm.ubsantrap(i8)
declare void @llvm.assume(i1)
declare void @abort()
declare void @leave() noreturn

define void @each(i32 %k) {
  switch i32 %k, label %rest [
    i32 0, label %mac
    i32 1, label %windows
    i32 2, label %newlib
    i32 3, label %verifier
    i32 4, label %legacy
    i32 5, label %v0
    i32 6, label %trap
    i32 7, label %aborts
    i32 8, label %leaves
  ]
mac:
  call void @__assert_rtn(ptr null, ptr null, i32 0, ptr null) ; want assert unproved
  unreachable
windows:
  call void @_wassert(ptr null, ptr null, i32 0) ; want assert unproved
  br label %rest
newlib:
  call void @__assert_func(ptr null, i32 0, ptr null, ptr null) ; want assert unproved
  unreachable
verifier:
  call void (...) @__VERIFIER_error() ; want assert unproved
  br label %rest
legacy:
  call void @_ZN4core9panicking18panic_bounds_check17h0123456789abcdefE(i64 0, i64 0, ptr null) ; want panic unproved
  unreachable
v0:
  call void @_RNvNtCs1234_4core9panicking5panic(ptr null, i64 0, ptr null) ; want panic unproved
  unreachable
trap:
  call void @llvm.trap() ; want panic unproved
  unreachable
aborts:
  call void @abort()
  br label %rest
leaves:
  call void @leave()
  br label %rest
rest:
  %not9 = icmp ne i32 %k, 9
  call void @llvm.assume(i1 %not9)
  %low = icmp ult i32 %k, 10
  br i1 %low, label %never, label %done
never:
  call void @llvm.ubsantrap(i8 0) ; want panic proved
  unreachable
done:
  ret void
}

define i32 @from_the_future(i32 %x) shinyattribute(1, [2]) "key"="value" {
  %seen = alloca i32
  %unseen = alloca i32
  store i32 1, ptr %seen
  store i32 1, ptr %unseen
  %y = frobnicate eager i32 %x, ptr %seen, !novel !{}
  %a = load i32, ptr %unseen
  %b = load i32, ptr %seen
  %q = udiv i32 1, %a ; want division proved
  %r = udiv i32 1, %b ; want division unproved
  %s = udiv i32 1, %y ; want division unproved
  teleport i32 %y, label %here, label %there
here:
  ret i32 0
there:
  call void @llvm.trap() ; want panic unproved
  unreachable
}

define void @named_by_the_ir(i32 %n) {
entry:
  br label %loop
loop:
  %i = phi i32 [ 0, %entry ], [ %next, %loop ] ; want invariant 0 <= i && i <= 9; want reaches i == 9
  %next = add nsw i32 %i, 1 ; want overflow proved
  %more = icmp slt i32 %next, 10
  br i1 %more, label %loop, label %done
done:
  ret void
}
