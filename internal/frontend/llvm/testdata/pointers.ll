; A seed for the fuzzer: choices among pointers, pointers that calls return, strings and statics.
@text = constant [4 x i8] c"abc\00"
@odd = constant [2 x i32] [i32 1, i32 3]
@top = internal global i32 0
declare i64 @strlen(ptr)
declare i32 @isdigit(i32)
declare ptr @__ctype_b_loc()
declare void @fail() noreturn

define internal ptr @least(ptr %a, ptr %b) {
  %x = load i32, ptr %a
  %y = load i32, ptr %b
  %less = icmp slt i32 %x, %y
  %either = select i1 %less, ptr %a, ptr %b
  %or = select i1 %less, ptr %either, ptr @odd
  ret ptr %or
}

define ptr @element(ptr %a, i64 %i) {
  %e = getelementptr inbounds i32, ptr %a, i64 %i
  ret ptr %e
}

define i64 @main(ptr %s, i64 %n, i1 %c) personality ptr null {
entry:
  %local = alloca [2 x i32]
  store i32 7, ptr %local
  %at = call ptr @element(ptr %local, i64 %n)
  %min = invoke ptr @least(ptr %local, ptr %s) to label %then unwind label %pad
then:
  %t = load i32, ptr @top
  %room = icmp ult i32 %t, 7
  br i1 %room, label %push, label %join
push:
  %next = add i32 %t, 1
  store i32 %next, ptr @top
  br label %join
join:
  %p = phi ptr [ %s, %then ], [ @odd, %push ]
  %v = load i32, ptr %p
  %w = load i32, ptr %min
  store i32 %w, ptr %at
  %first = call i64 @strlen(ptr %s)
  %again = call i64 @strlen(ptr %s)
  %fixed = call i64 @strlen(ptr @text)
  %digit = call i32 @isdigit(i32 %v)
  %where = call ptr @__ctype_b_loc()
  %classes = load ptr, ptr %where
  %entry.of = getelementptr inbounds i16, ptr %classes, i64 %again
  %class = load i16, ptr %entry.of
  store ptr %local, ptr %s
  call void @llvm.donothing()
  %held = load ptr, ptr %p
  %address = ptrtoint ptr %held to i64
  %q = udiv i64 %address, %fixed
  ret i64 %q
pad:
  %caught = landingpad { ptr, i32 } cleanup
  call void @fail()
  unreachable
}
declare void @llvm.donothing()
