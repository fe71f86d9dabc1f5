; A debug record may name a value on a path that does not define it. The variable is then unknown.

define i32 @f(i1 %c, i32 %n) !dbg !1 {
entry:
  br i1 %c, label %then, label %join
then:
  %x = and i32 %n, 7
  %y = add nuw i32 %x, 1
  br label %join
join:
  %z = phi i32 [ %y, %then ], [ 1, %entry ]
    #dbg_value(i32 %x, !3, !DIExpression(), !2)
  ret i32 %z
}

define i32 @without_positions(i32 %n) {
  %odd = or i32 %n, 1
  %q = udiv i32 1, %odd ; want division proved
  ret i32 %q
}

!1 = distinct !DISubprogram(name: "f", file: !DIFile(filename: "f.c", directory: ""), line: 1)
!2 = !DILocation(line: 2, column: 3, scope: !1)
!3 = !DILocalVariable(name: "x", scope: !1, type: !DIBasicType(size: 32, encoding: DW_ATE_signed))
