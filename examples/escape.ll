; ModuleID = 'examples/escape.c'
source_filename = "examples/escape.c"
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

@escape.digits = internal constant [17 x i8] c"0123456789abcdef\00", align 16, !dbg !0
@escape.out = internal global [1024 x i8] zeroinitializer, align 16, !dbg !12
@.str = private unnamed_addr constant [10 x i8] c"n <= used\00", align 1, !dbg !18
@.str.1 = private unnamed_addr constant [18 x i8] c"examples/escape.c\00", align 1, !dbg !23
@__PRETTY_FUNCTION__.escape = private unnamed_addr constant [39 x i8] c"int escape(const unsigned char *, int)\00", align 1, !dbg !28

; Function Attrs: noinline nounwind optnone uwtable
define dso_local i32 @escape(ptr noundef %0, i32 noundef %1) #0 !dbg !2 {
  %3 = alloca i32, align 4
  %4 = alloca ptr, align 8
  %5 = alloca i32, align 4
  %6 = alloca i32, align 4
  %7 = alloca i32, align 4
  store ptr %0, ptr %4, align 8
    #dbg_declare(ptr %4, !45, !DIExpression(), !46)
  store i32 %1, ptr %5, align 4
    #dbg_declare(ptr %5, !47, !DIExpression(), !48)
  %8 = load i32, ptr %5, align 4, !dbg !49
  %9 = icmp slt i32 %8, 0, !dbg !51
  br i1 %9, label %13, label %10, !dbg !52

10:                                               ; preds = %2
  %11 = load i32, ptr %5, align 4, !dbg !53
  %12 = icmp sgt i32 %11, 256, !dbg !54
  br i1 %12, label %13, label %14, !dbg !55

13:                                               ; preds = %10, %2
  store i32 -1, ptr %3, align 4, !dbg !56
  br label %86, !dbg !56

14:                                               ; preds = %10
    #dbg_declare(ptr %6, !57, !DIExpression(), !58)
  store i32 0, ptr %6, align 4, !dbg !58
    #dbg_declare(ptr %7, !59, !DIExpression(), !61)
  store i32 0, ptr %7, align 4, !dbg !61
  br label %15, !dbg !62

15:                                               ; preds = %75, %14
  %16 = load i32, ptr %7, align 4, !dbg !63
  %17 = load i32, ptr %5, align 4, !dbg !65
  %18 = icmp slt i32 %16, %17, !dbg !66
  br i1 %18, label %19, label %78, !dbg !67

19:                                               ; preds = %15
  %20 = load ptr, ptr %4, align 8, !dbg !68
  %21 = load i32, ptr %7, align 4, !dbg !71
  %22 = sext i32 %21 to i64, !dbg !68
  %23 = getelementptr inbounds i8, ptr %20, i64 %22, !dbg !68
  %24 = load i8, ptr %23, align 1, !dbg !68
  %25 = zext i8 %24 to i32, !dbg !68
  %26 = icmp sge i32 %25, 32, !dbg !72
  br i1 %26, label %27, label %37, !dbg !73

27:                                               ; preds = %19
  %28 = load ptr, ptr %4, align 8, !dbg !74
  %29 = load i32, ptr %7, align 4, !dbg !76
  %30 = sext i32 %29 to i64, !dbg !74
  %31 = getelementptr inbounds i8, ptr %28, i64 %30, !dbg !74
  %32 = load i8, ptr %31, align 1, !dbg !74
  %33 = load i32, ptr %6, align 4, !dbg !77
  %34 = add nsw i32 %33, 1, !dbg !77
  store i32 %34, ptr %6, align 4, !dbg !77
  %35 = sext i32 %33 to i64, !dbg !78
  %36 = getelementptr inbounds [1024 x i8], ptr @escape.out, i64 0, i64 %35, !dbg !78
  store i8 %32, ptr %36, align 1, !dbg !79
  br label %74, !dbg !80

37:                                               ; preds = %19
  %38 = load i32, ptr %6, align 4, !dbg !81
  %39 = add nsw i32 %38, 1, !dbg !81
  store i32 %39, ptr %6, align 4, !dbg !81
  %40 = sext i32 %38 to i64, !dbg !83
  %41 = getelementptr inbounds [1024 x i8], ptr @escape.out, i64 0, i64 %40, !dbg !83
  store i8 92, ptr %41, align 1, !dbg !84
  %42 = load i32, ptr %6, align 4, !dbg !85
  %43 = add nsw i32 %42, 1, !dbg !85
  store i32 %43, ptr %6, align 4, !dbg !85
  %44 = sext i32 %42 to i64, !dbg !86
  %45 = getelementptr inbounds [1024 x i8], ptr @escape.out, i64 0, i64 %44, !dbg !86
  store i8 120, ptr %45, align 1, !dbg !87
  %46 = load ptr, ptr %4, align 8, !dbg !88
  %47 = load i32, ptr %7, align 4, !dbg !89
  %48 = sext i32 %47 to i64, !dbg !88
  %49 = getelementptr inbounds i8, ptr %46, i64 %48, !dbg !88
  %50 = load i8, ptr %49, align 1, !dbg !88
  %51 = zext i8 %50 to i32, !dbg !88
  %52 = ashr i32 %51, 4, !dbg !90
  %53 = sext i32 %52 to i64, !dbg !91
  %54 = getelementptr inbounds [17 x i8], ptr @escape.digits, i64 0, i64 %53, !dbg !91
  %55 = load i8, ptr %54, align 1, !dbg !91
  %56 = load i32, ptr %6, align 4, !dbg !92
  %57 = add nsw i32 %56, 1, !dbg !92
  store i32 %57, ptr %6, align 4, !dbg !92
  %58 = sext i32 %56 to i64, !dbg !93
  %59 = getelementptr inbounds [1024 x i8], ptr @escape.out, i64 0, i64 %58, !dbg !93
  store i8 %55, ptr %59, align 1, !dbg !94
  %60 = load ptr, ptr %4, align 8, !dbg !95
  %61 = load i32, ptr %7, align 4, !dbg !96
  %62 = sext i32 %61 to i64, !dbg !95
  %63 = getelementptr inbounds i8, ptr %60, i64 %62, !dbg !95
  %64 = load i8, ptr %63, align 1, !dbg !95
  %65 = zext i8 %64 to i32, !dbg !95
  %66 = and i32 %65, 15, !dbg !97
  %67 = sext i32 %66 to i64, !dbg !98
  %68 = getelementptr inbounds [17 x i8], ptr @escape.digits, i64 0, i64 %67, !dbg !98
  %69 = load i8, ptr %68, align 1, !dbg !98
  %70 = load i32, ptr %6, align 4, !dbg !99
  %71 = add nsw i32 %70, 1, !dbg !99
  store i32 %71, ptr %6, align 4, !dbg !99
  %72 = sext i32 %70 to i64, !dbg !100
  %73 = getelementptr inbounds [1024 x i8], ptr @escape.out, i64 0, i64 %72, !dbg !100
  store i8 %69, ptr %73, align 1, !dbg !101
  br label %74

74:                                               ; preds = %37, %27
  br label %75, !dbg !102

75:                                               ; preds = %74
  %76 = load i32, ptr %7, align 4, !dbg !103
  %77 = add nsw i32 %76, 1, !dbg !103
  store i32 %77, ptr %7, align 4, !dbg !103
  br label %15, !dbg !104, !llvm.loop !105

78:                                               ; preds = %15
  %79 = load i32, ptr %5, align 4, !dbg !108
  %80 = load i32, ptr %6, align 4, !dbg !108
  %81 = icmp sle i32 %79, %80, !dbg !108
  br i1 %81, label %82, label %83, !dbg !111

82:                                               ; preds = %78
  br label %84, !dbg !111

83:                                               ; preds = %78
  call void @__assert_fail(ptr noundef @.str, ptr noundef @.str.1, i32 noundef 19, ptr noundef @__PRETTY_FUNCTION__.escape) #2, !dbg !108
  unreachable, !dbg !108

84:                                               ; preds = %82
  %85 = load i32, ptr %6, align 4, !dbg !112
  store i32 %85, ptr %3, align 4, !dbg !113
  br label %86, !dbg !113

86:                                               ; preds = %84, %13
  %87 = load i32, ptr %3, align 4, !dbg !114
  ret i32 %87, !dbg !114
}

; Function Attrs: noreturn nounwind
declare void @__assert_fail(ptr noundef, ptr noundef, i32 noundef, ptr noundef) #1

; Function Attrs: noinline nounwind optnone uwtable
define dso_local i32 @percent(i32 noundef %0, i32 noundef %1) #0 !dbg !115 {
  %3 = alloca i32, align 4
  %4 = alloca i32, align 4
  %5 = alloca i32, align 4
  store i32 %0, ptr %4, align 4
    #dbg_declare(ptr %4, !118, !DIExpression(), !119)
  store i32 %1, ptr %5, align 4
    #dbg_declare(ptr %5, !120, !DIExpression(), !121)
  %6 = load i32, ptr %4, align 4, !dbg !122
  %7 = icmp slt i32 %6, 0, !dbg !124
  br i1 %7, label %15, label %8, !dbg !125

8:                                                ; preds = %2
  %9 = load i32, ptr %4, align 4, !dbg !126
  %10 = load i32, ptr %5, align 4, !dbg !127
  %11 = icmp sgt i32 %9, %10, !dbg !128
  br i1 %11, label %15, label %12, !dbg !129

12:                                               ; preds = %8
  %13 = load i32, ptr %5, align 4, !dbg !130
  %14 = icmp sgt i32 %13, 1000000, !dbg !131
  br i1 %14, label %15, label %16, !dbg !132

15:                                               ; preds = %12, %8, %2
  store i32 -1, ptr %3, align 4, !dbg !133
  br label %21, !dbg !133

16:                                               ; preds = %12
  %17 = load i32, ptr %4, align 4, !dbg !134
  %18 = mul nsw i32 100, %17, !dbg !135
  %19 = load i32, ptr %5, align 4, !dbg !136
  %20 = sdiv i32 %18, %19, !dbg !137
  store i32 %20, ptr %3, align 4, !dbg !138
  br label %21, !dbg !138

21:                                               ; preds = %16, %15
  %22 = load i32, ptr %3, align 4, !dbg !139
  ret i32 %22, !dbg !139
}

attributes #0 = { noinline nounwind optnone uwtable "frame-pointer"="all" "min-legal-vector-width"="0" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="x86-64" "target-features"="+cmov,+cx8,+fxsr,+mmx,+sse,+sse2,+x87" "tune-cpu"="generic" }
attributes #1 = { noreturn nounwind "frame-pointer"="all" "no-trapping-math"="true" "stack-protector-buffer-size"="8" "target-cpu"="x86-64" "target-features"="+cmov,+cx8,+fxsr,+mmx,+sse,+sse2,+x87" "tune-cpu"="generic" }
attributes #2 = { noreturn nounwind }

!llvm.dbg.cu = !{!10}
!llvm.module.flags = !{!38, !39, !40, !41, !42, !43, !44}

!0 = !DIGlobalVariableExpression(var: !1, expr: !DIExpression())
!1 = distinct !DIGlobalVariable(name: "digits", scope: !2, file: !3, line: 5, type: !35, isLocal: true, isDefinition: true)
!2 = distinct !DISubprogram(name: "escape", scope: !3, file: !3, line: 4, type: !4, scopeLine: 4, flags: DIFlagPrototyped, spFlags: DISPFlagDefinition, unit: !10, retainedNodes: !34)
!3 = !DIFile(filename: "examples/escape.c", directory: ".", checksumkind: CSK_MD5, checksum: "d6a43a9b5103cd255f2fa507031ac186")
!4 = !DISubroutineType(types: !5)
!5 = !{!6, !7, !6}
!6 = !DIBasicType(name: "int", size: 32, encoding: DW_ATE_signed)
!7 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !8, size: 64)
!8 = !DIDerivedType(tag: DW_TAG_const_type, baseType: !9)
!9 = !DIBasicType(name: "unsigned char", size: 8, encoding: DW_ATE_unsigned_char)
!10 = distinct !DICompileUnit(language: DW_LANG_C11, file: !3, isOptimized: false, runtimeVersion: 0, emissionKind: FullDebug, globals: !11, splitDebugInlining: false, nameTableKind: None)
!11 = !{!0, !12, !18, !23, !28}
!12 = !DIGlobalVariableExpression(var: !13, expr: !DIExpression())
!13 = distinct !DIGlobalVariable(name: "out", scope: !2, file: !3, line: 6, type: !14, isLocal: true, isDefinition: true)
!14 = !DICompositeType(tag: DW_TAG_array_type, baseType: !15, size: 8192, elements: !16)
!15 = !DIBasicType(name: "char", size: 8, encoding: DW_ATE_signed_char)
!16 = !{!17}
!17 = !DISubrange(count: 1024)
!18 = !DIGlobalVariableExpression(var: !19, expr: !DIExpression())
!19 = distinct !DIGlobalVariable(scope: null, file: !3, line: 19, type: !20, isLocal: true, isDefinition: true)
!20 = !DICompositeType(tag: DW_TAG_array_type, baseType: !15, size: 80, elements: !21)
!21 = !{!22}
!22 = !DISubrange(count: 10)
!23 = !DIGlobalVariableExpression(var: !24, expr: !DIExpression())
!24 = distinct !DIGlobalVariable(scope: null, file: !3, line: 19, type: !25, isLocal: true, isDefinition: true)
!25 = !DICompositeType(tag: DW_TAG_array_type, baseType: !15, size: 144, elements: !26)
!26 = !{!27}
!27 = !DISubrange(count: 18)
!28 = !DIGlobalVariableExpression(var: !29, expr: !DIExpression())
!29 = distinct !DIGlobalVariable(scope: null, file: !3, line: 19, type: !30, isLocal: true, isDefinition: true)
!30 = !DICompositeType(tag: DW_TAG_array_type, baseType: !31, size: 312, elements: !32)
!31 = !DIDerivedType(tag: DW_TAG_const_type, baseType: !15)
!32 = !{!33}
!33 = !DISubrange(count: 39)
!34 = !{}
!35 = !DICompositeType(tag: DW_TAG_array_type, baseType: !31, size: 136, elements: !36)
!36 = !{!37}
!37 = !DISubrange(count: 17)
!38 = !{i32 7, !"Dwarf Version", i32 5}
!39 = !{i32 2, !"Debug Info Version", i32 3}
!40 = !{i32 1, !"wchar_size", i32 4}
!41 = !{i32 8, !"PIC Level", i32 2}
!42 = !{i32 7, !"PIE Level", i32 2}
!43 = !{i32 7, !"uwtable", i32 2}
!44 = !{i32 7, !"frame-pointer", i32 2}
!45 = !DILocalVariable(name: "text", arg: 1, scope: !2, file: !3, line: 4, type: !7)
!46 = !DILocation(line: 4, column: 33, scope: !2)
!47 = !DILocalVariable(name: "n", arg: 2, scope: !2, file: !3, line: 4, type: !6)
!48 = !DILocation(line: 4, column: 43, scope: !2)
!49 = !DILocation(line: 7, column: 7, scope: !50)
!50 = distinct !DILexicalBlock(scope: !2, file: !3, line: 7, column: 7)
!51 = !DILocation(line: 7, column: 9, scope: !50)
!52 = !DILocation(line: 7, column: 13, scope: !50)
!53 = !DILocation(line: 7, column: 16, scope: !50)
!54 = !DILocation(line: 7, column: 18, scope: !50)
!55 = !DILocation(line: 7, column: 7, scope: !2)
!56 = !DILocation(line: 7, column: 25, scope: !50)
!57 = !DILocalVariable(name: "used", scope: !2, file: !3, line: 8, type: !6)
!58 = !DILocation(line: 8, column: 7, scope: !2)
!59 = !DILocalVariable(name: "i", scope: !60, file: !3, line: 9, type: !6)
!60 = distinct !DILexicalBlock(scope: !2, file: !3, line: 9, column: 3)
!61 = !DILocation(line: 9, column: 12, scope: !60)
!62 = !DILocation(line: 9, column: 8, scope: !60)
!63 = !DILocation(line: 9, column: 19, scope: !64)
!64 = distinct !DILexicalBlock(scope: !60, file: !3, line: 9, column: 3)
!65 = !DILocation(line: 9, column: 23, scope: !64)
!66 = !DILocation(line: 9, column: 21, scope: !64)
!67 = !DILocation(line: 9, column: 3, scope: !60)
!68 = !DILocation(line: 10, column: 9, scope: !69)
!69 = distinct !DILexicalBlock(scope: !70, file: !3, line: 10, column: 9)
!70 = distinct !DILexicalBlock(scope: !64, file: !3, line: 9, column: 31)
!71 = !DILocation(line: 10, column: 14, scope: !69)
!72 = !DILocation(line: 10, column: 17, scope: !69)
!73 = !DILocation(line: 10, column: 9, scope: !70)
!74 = !DILocation(line: 11, column: 21, scope: !75)
!75 = distinct !DILexicalBlock(scope: !69, file: !3, line: 10, column: 25)
!76 = !DILocation(line: 11, column: 26, scope: !75)
!77 = !DILocation(line: 11, column: 15, scope: !75)
!78 = !DILocation(line: 11, column: 7, scope: !75)
!79 = !DILocation(line: 11, column: 19, scope: !75)
!80 = !DILocation(line: 12, column: 5, scope: !75)
!81 = !DILocation(line: 13, column: 15, scope: !82)
!82 = distinct !DILexicalBlock(scope: !69, file: !3, line: 12, column: 12)
!83 = !DILocation(line: 13, column: 7, scope: !82)
!84 = !DILocation(line: 13, column: 19, scope: !82)
!85 = !DILocation(line: 14, column: 15, scope: !82)
!86 = !DILocation(line: 14, column: 7, scope: !82)
!87 = !DILocation(line: 14, column: 19, scope: !82)
!88 = !DILocation(line: 15, column: 28, scope: !82)
!89 = !DILocation(line: 15, column: 33, scope: !82)
!90 = !DILocation(line: 15, column: 36, scope: !82)
!91 = !DILocation(line: 15, column: 21, scope: !82)
!92 = !DILocation(line: 15, column: 15, scope: !82)
!93 = !DILocation(line: 15, column: 7, scope: !82)
!94 = !DILocation(line: 15, column: 19, scope: !82)
!95 = !DILocation(line: 16, column: 28, scope: !82)
!96 = !DILocation(line: 16, column: 33, scope: !82)
!97 = !DILocation(line: 16, column: 36, scope: !82)
!98 = !DILocation(line: 16, column: 21, scope: !82)
!99 = !DILocation(line: 16, column: 15, scope: !82)
!100 = !DILocation(line: 16, column: 7, scope: !82)
!101 = !DILocation(line: 16, column: 19, scope: !82)
!102 = !DILocation(line: 18, column: 3, scope: !70)
!103 = !DILocation(line: 9, column: 27, scope: !64)
!104 = !DILocation(line: 9, column: 3, scope: !64)
!105 = distinct !{!105, !67, !106, !107}
!106 = !DILocation(line: 18, column: 3, scope: !60)
!107 = !{!"llvm.loop.mustprogress"}
!108 = !DILocation(line: 19, column: 3, scope: !109)
!109 = distinct !DILexicalBlock(scope: !110, file: !3, line: 19, column: 3)
!110 = distinct !DILexicalBlock(scope: !2, file: !3, line: 19, column: 3)
!111 = !DILocation(line: 19, column: 3, scope: !110)
!112 = !DILocation(line: 20, column: 10, scope: !2)
!113 = !DILocation(line: 20, column: 3, scope: !2)
!114 = !DILocation(line: 21, column: 1, scope: !2)
!115 = distinct !DISubprogram(name: "percent", scope: !3, file: !3, line: 23, type: !116, scopeLine: 23, flags: DIFlagPrototyped, spFlags: DISPFlagDefinition, unit: !10, retainedNodes: !34)
!116 = !DISubroutineType(types: !117)
!117 = !{!6, !6, !6}
!118 = !DILocalVariable(name: "part", arg: 1, scope: !115, file: !3, line: 23, type: !6)
!119 = !DILocation(line: 23, column: 17, scope: !115)
!120 = !DILocalVariable(name: "whole", arg: 2, scope: !115, file: !3, line: 23, type: !6)
!121 = !DILocation(line: 23, column: 27, scope: !115)
!122 = !DILocation(line: 24, column: 7, scope: !123)
!123 = distinct !DILexicalBlock(scope: !115, file: !3, line: 24, column: 7)
!124 = !DILocation(line: 24, column: 12, scope: !123)
!125 = !DILocation(line: 24, column: 16, scope: !123)
!126 = !DILocation(line: 24, column: 19, scope: !123)
!127 = !DILocation(line: 24, column: 26, scope: !123)
!128 = !DILocation(line: 24, column: 24, scope: !123)
!129 = !DILocation(line: 24, column: 32, scope: !123)
!130 = !DILocation(line: 24, column: 35, scope: !123)
!131 = !DILocation(line: 24, column: 41, scope: !123)
!132 = !DILocation(line: 24, column: 7, scope: !115)
!133 = !DILocation(line: 24, column: 52, scope: !123)
!134 = !DILocation(line: 25, column: 16, scope: !115)
!135 = !DILocation(line: 25, column: 14, scope: !115)
!136 = !DILocation(line: 25, column: 23, scope: !115)
!137 = !DILocation(line: 25, column: 21, scope: !115)
!138 = !DILocation(line: 25, column: 3, scope: !115)
!139 = !DILocation(line: 26, column: 1, scope: !115)
