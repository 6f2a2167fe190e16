; A little of everything, for the test that damages it.
target datalayout = "e-m:e-i64:64-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

%pair = type { i8, [2 x i32] }

@total = global i32 0, align 4
@pairs = global [1 x %pair] [%pair { i8 1, [2 x i32] [i32 2, i32 3] }]
@cursor = global ptr getelementptr (%pair, ptr @pairs, i64 0, i32 1, i64 1)
@format = private constant [4 x i8] c"%d\0A\00"

declare i32 @printf(ptr, ...)
declare { i32, i1 } @llvm.uadd.with.overflow.i32(i32, i32)
declare void @llvm.lifetime.start.p0(i64, ptr)
declare void @llvm.lifetime.end.p0(i64, ptr)

define i32 @add(i32 noundef %n) {
  %old = atomicrmw add ptr @total, i32 %n seq_cst
  %both = call { i32, i1 } @llvm.uadd.with.overflow.i32(i32 %old, i32 %n)
  %sum = extractvalue { i32, i1 } %both, 0
  ret i32 %sum
}

define i32 @main() {
entry:
  %slot = alloca ptr
  call void @llvm.lifetime.start.p0(i64 8, ptr %slot)
  store ptr @add, ptr %slot
  br label %loop
loop:
  %a = phi i32 [ 1, %entry ], [ %b, %loop ]
  %b = phi i32 [ 2, %entry ], [ %a, %loop ]
  %f = load ptr, ptr %slot
  %sum = call i32 %f(i32 %a)
  %more = icmp slt i32 %sum, 6
  br i1 %more, label %loop, label %done
done:
  call void @llvm.lifetime.end.p0(i64 8, ptr %slot)
  %p = load ptr, ptr @cursor
  %three = load i32, ptr %p
  %narrow = trunc i32 %three to i2
  %minus = sext i2 %narrow to i32
  %float = sitofp i32 %b to double
  %back = fptosi double %float to i32
  %pick = select i1 %more, i32 0, i32 %minus
  %result = mul nsw i32 %pick, %back
  call i32 (ptr, ...) @printf(ptr @format, i32 %result)
  switch i32 %sum, label %other [ i32 6, label %six ]
six:
  ret i32 0
other:
  unreachable
}
