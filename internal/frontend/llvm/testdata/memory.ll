; A seed for the fuzzer, with one of each thing that the memory model and the debug reader handle.
%rec = type { i32, [3 x i16], ptr }
@table = constant [20 x i8] c"0123456789abcdefghi\00"
@state = internal global %rec { i32 1, [3 x i16] [i16 1, i16 2, i16 3], ptr null }, !dbg !9
@alias = alias i8, ptr @table
declare ptr @calloc(i64, i64)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)
declare { i32, i1 } @llvm.sadd.with.overflow.i32(i32, i32)
declare i32 @llvm.fshl.i32(i32, i32, i32)
declare i32 @printf(ptr, ...)
declare i64 @read(i32, ptr, i64)

define internal ptr @bump(ptr %p, i64 %i) optnone {
  %q = getelementptr inbounds i32, ptr %p, i64 %i
  %v = load i32, ptr %p, !range !12, !noundef !{}
  store i32 %v, ptr %q
  ret ptr %q
}

define { i32, i1 } @main(i64 %n, i1 %c) optnone personality ptr null !dbg !1 {
entry:
  %i = alloca i64
  %r = alloca %rec
  %vla = alloca i32, i64 %n
    #dbg_declare(ptr %r, !3, !DIExpression(), !2)
  store i64 0, ptr %i
  %h = call ptr @calloc(i64 %n, i64 4)
  call void @llvm.memcpy.p0.p0.i64(ptr %r, ptr @state, i64 24, i1 false)
  call void @llvm.memset.p0.i64(ptr %vla, i8 1, i64 %n, i1 false)
  br label %loop
loop:
  %p = phi ptr [ %h, %entry ], [ %next, %body ]
  %k = load i64, ptr %i, !dbg !2
  %at = getelementptr inbounds %rec, ptr %r, i64 0, i32 1, i64 %k
  %s = load i16, ptr %at
  %t = getelementptr i8, ptr @alias, i16 %s
  %b = load i8, ptr %t
  store i8 %b, ptr getelementptr (%rec, ptr @state, i64 0, i32 1, i64 1)
  %either = select i1 %c, ptr %p, ptr %vla
  %got = invoke ptr @bump(ptr %either, i64 %k) to label %body unwind label %pad
body:
  %next = getelementptr inbounds i32, ptr %p, i64 1
  %x = ptrtoint ptr %next to i64
  %y = ptrtoint ptr %h to i64
  %d = sub i64 %x, %y
  store i64 %d, ptr %i
  %more = icmp ult ptr %next, %got
  br i1 %more, label %loop, label %done, !llvm.loop !{!2}
done:
  %w = load i32, ptr %r
  %e = call i32 (ptr, ...) @printf(ptr @table, i32 %w)
  %l = call i64 @read(i32 0, ptr %r, i64 4)
  %f = call i32 @llvm.fshl.i32(i32 %w, i32 %e, i32 3)
  %o = call { i32, i1 } @llvm.sadd.with.overflow.i32(i32 %f, i32 1)
  %u = insertvalue { i32, i1 } %o, i1 true, 1
  store { i32, i1 } %u, ptr %r
  ret { i32, i1 } %u
pad:
  %caught = landingpad { ptr, i32 } cleanup
  resume { ptr, i32 } %caught
}

!0 = !DIFile(filename: "seed.c", directory: "")
!1 = distinct !DISubprogram(name: "main", file: !0, line: 1, type: !DISubroutineType(types: !{!5}))
!2 = !DILocation(line: 2, column: 3, scope: !1)
!3 = !DILocalVariable(name: "r", scope: !1, type: !4)
!4 = !DICompositeType(tag: DW_TAG_structure_type, size: 192, elements: !{!6, !7})
!5 = !DIBasicType(size: 32, encoding: DW_ATE_signed)
!6 = !DIDerivedType(tag: DW_TAG_member, name: "n", baseType: !5, size: 32)
!7 = !DIDerivedType(tag: DW_TAG_member, name: "a", baseType: !8, offset: 32)
!8 = !DICompositeType(tag: DW_TAG_array_type, baseType: !11, size: 48, elements: !{!DISubrange(count: 3)})
!9 = !DIGlobalVariableExpression(var: !10, expr: !DIExpression())
!10 = !DIGlobalVariable(name: "state", type: !4)
!11 = !DIBasicType(size: 16, encoding: DW_ATE_unsigned)
!12 = !{i32 0, i32 9}
