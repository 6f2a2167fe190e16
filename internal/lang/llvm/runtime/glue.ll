; The part of the runtime that is written in IR. glue.go adds the standard exceptions.

attributes #0 = { nounwind }

declare void @_ZdlPv(ptr)
declare void @__cxa_throw(ptr, ptr, ptr)
declare ptr @__tenet_new_exception()
declare ptr @__tenet_text_of(ptr)
declare void @__tenet_set_text(ptr, ptr)
declare void @__tenet_set_code(ptr, i32, ptr)
declare void @__tenet_drop_text(ptr)
declare i1 @llvm.type.test(ptr, metadata)

; glibc's variables. The built-in models take the standard streams to be these numbers.
@stdin = weak constant ptr inttoptr (i32 1 to ptr)
@stdout = weak constant ptr inttoptr (i32 2 to ptr)
@stderr = weak constant ptr inttoptr (i32 3 to ptr)
@__libc_single_threaded = weak constant i8 0
@_ZSt7nothrow = weak constant { i8 } zeroinitializer

; The classes of the descriptions of types. Only their addresses matter.
@_ZTVN10__cxxabiv117__class_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv120__si_class_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv121__vmi_class_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv119__pointer_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv123__fundamental_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv116__enum_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv117__array_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv120__function_type_infoE = weak constant [3 x ptr] zeroinitializer
@_ZTVN10__cxxabiv129__pointer_to_member_type_infoE = weak constant [3 x ptr] zeroinitializer

; Abstract bases, whose tables serve only while an object is made or destroyed.
@name.base = private constant [1 x i8] zeroinitializer
@_ZTVNSt6thread6_StateE = weak constant [5 x ptr] zeroinitializer
@_ZTINSt6thread6_StateE = weak constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i32 2), ptr @name.base }
@_ZTINSt13__future_base12_Result_baseE = weak constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i32 2), ptr @name.base }
@_ZTIN10__cxxabiv115__forced_unwindE = weak constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i32 2), ptr @name.base }
@_ZTINSt3_V214error_categoryE = weak constant { ptr, ptr } { ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv117__class_type_infoE, i32 2), ptr @name.base }
@_ZTVNSt3_V214error_categoryE = weak constant [10 x ptr] zeroinitializer

; What a std::thread runs: _M_run, and then the destructor that frees the state.
define weak void @__tenet_thread_main(ptr %state) {
  %vtable = load ptr, ptr %state
  %known = call i1 @llvm.type.test(ptr %vtable, metadata !"_ZTSNSt6thread6_StateE")
  %run.slot = getelementptr ptr, ptr %vtable, i32 2
  %run = load ptr, ptr %run.slot
  call void %run(ptr %state)
  %delete.slot = getelementptr ptr, ptr %vtable, i32 1
  %delete = load ptr, ptr %delete.slot
  call void %delete(ptr %state)
  ret void
}

; The end of a std::shared_ptr. The library's own first reads both counts as one word, and RC11 gives no
; meaning to accesses of mixed sizes. This definition is strong, so that it takes the place of that one.
%counts = type { ptr, i32, i32 }

define void @_ZNSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE10_M_releaseEv(ptr %this) #0 {
entry:
  %owners = getelementptr %counts, ptr %this, i32 0, i32 1
  %hadOwners = atomicrmw sub ptr %owners, i32 1 acq_rel
  %isLastOwner = icmp eq i32 %hadOwners, 1
  br i1 %isLastOwner, label %dispose, label %done
dispose:
  %vtable = load ptr, ptr %this
  %known = call i1 @llvm.type.test(ptr %vtable, metadata !"_ZTSSt16_Sp_counted_baseILN9__gnu_cxx12_Lock_policyE2EE")
  %dispose.slot = getelementptr ptr, ptr %vtable, i32 2
  %disposer = load ptr, ptr %dispose.slot
  call void %disposer(ptr %this)
  %watchers = getelementptr %counts, ptr %this, i32 0, i32 2
  %hadWatchers = atomicrmw sub ptr %watchers, i32 1 acq_rel
  %isLastWatcher = icmp eq i32 %hadWatchers, 1
  br i1 %isLastWatcher, label %destroy, label %done
destroy:
  %destroy.slot = getelementptr ptr, ptr %vtable, i32 3
  %destroyer = load ptr, ptr %destroy.slot
  call void %destroyer(ptr %this)
  br label %done
done:
  ret void
}

; std::call_once leaves its function here. If that throws, another call may try.
@_ZSt15__once_callable = weak thread_local global ptr null
@_ZSt11__once_call = weak thread_local global ptr null

declare i32 @__tenet_once_begin(ptr)
declare void @__tenet_once_end(ptr)
declare void @__tenet_once_abort(ptr)

define weak void @__once_proxy() {
  %function = load ptr, ptr @_ZSt11__once_call
  call void %function()
  ret void
}

define weak i32 @pthread_once(ptr %state, ptr %routine) {
entry:
  %first = call i32 @__tenet_once_begin(ptr %state)
  %runs = icmp ne i32 %first, 0
  br i1 %runs, label %run, label %done
run:
  invoke void %routine() to label %ended unwind label %thrown
ended:
  call void @__tenet_once_end(ptr %state)
  br label %done
done:
  ret i32 0
thrown:
  %exception = landingpad { ptr, i32 } cleanup
  call void @__tenet_once_abort(ptr %state)
  resume { ptr, i32 } %exception
}

; The categories of error codes. The slots are two destructors, name, two forms of message and three conversions.
declare void @__tenet_error_text(ptr, ptr, i32)
declare void @__tenet_future_text(ptr, ptr, i32)

@name.generic = private constant [8 x i8] c"generic\00"
@name.system = private constant [7 x i8] c"system\00"
@name.future = private constant [7 x i8] c"future\00"
@category.generic = private constant { ptr, ptr } { ptr getelementptr (ptr, ptr @table.errors, i32 2), ptr @name.generic }
@category.system = private constant { ptr, ptr } { ptr getelementptr (ptr, ptr @table.errors, i32 2), ptr @name.system }
@category.future = private constant { ptr, ptr } { ptr getelementptr (ptr, ptr @table.futures, i32 2), ptr @name.future }
@table.errors = private constant [10 x ptr] [ptr null, ptr null, ptr null, ptr null, ptr @category.name, ptr null, ptr @__tenet_error_text, ptr @category.condition, ptr @category.equivalent, ptr @category.owns], !type !1
@table.futures = private constant [10 x ptr] [ptr null, ptr null, ptr null, ptr null, ptr @category.name, ptr null, ptr @__tenet_future_text, ptr @category.condition, ptr @category.equivalent, ptr @category.owns], !type !1
!1 = !{i64 16, !"_ZTSNSt3_V214error_categoryE"}

define private ptr @category.name(ptr %this) #0 {
  %field = getelementptr ptr, ptr %this, i32 1
  %name = load ptr, ptr %field
  ret ptr %name
}

; The system's codes are the generic ones, as far as POSIX names them.
define private { i32, ptr } @category.condition(ptr %this, i32 %code) #0 {
  %isSystem = icmp eq ptr %this, @category.system
  %category = select i1 %isSystem, ptr @category.generic, ptr %this
  %half = insertvalue { i32, ptr } undef, i32 %code, 0
  %whole = insertvalue { i32, ptr } %half, ptr %category, 1
  ret { i32, ptr } %whole
}

define private i1 @category.equivalent(ptr %this, i32 %code, ptr %condition) #0 {
  %own = call { i32, ptr } @category.condition(ptr %this, i32 %code)
  %category = extractvalue { i32, ptr } %own, 1
  %same = call i1 @category.owns(ptr %category, ptr %condition, i32 %code)
  ret i1 %same
}

define private i1 @category.owns(ptr %this, ptr %error, i32 %code) #0 {
  %value = load i32, ptr %error
  %field = getelementptr ptr, ptr %error, i32 1
  %category = load ptr, ptr %field
  %sameValue = icmp eq i32 %value, %code
  %sameCategory = icmp eq ptr %category, %this
  %same = and i1 %sameValue, %sameCategory
  ret i1 %same
}

define weak ptr @_ZNSt3_V216generic_categoryEv() #0 {
  ret ptr @category.generic
}

define weak ptr @_ZNSt3_V215system_categoryEv() #0 {
  ret ptr @category.system
}

define weak ptr @_ZSt15future_categoryv() #0 {
  ret ptr @category.future
}

; The standard streams, laid out as the inline functions of <ios> expect. models/stream.c names the fields.
%ios = type { ptr, i64, i64, i32, i32, i32, [180 x i8], ptr, i8, i8, ptr, [3 x ptr] }
@__tenet_offset_8 = weak constant [4 x i64] [i64 8, i64 0, i64 0, i64 0]
@__tenet_offset_16 = weak constant [4 x i64] [i64 16, i64 0, i64 0, i64 0]
@__tenet_offset_112 = weak constant [4 x i64] [i64 112, i64 0, i64 0, i64 0]
@__tenet_offset_128 = weak constant [4 x i64] [i64 128, i64 0, i64 0, i64 0]
@_ZSt3cin = weak global { ptr, i64, %ios } { ptr getelementptr (i8, ptr @__tenet_offset_16, i32 24), i64 0, %ios { ptr null, i64 6, i64 0, i32 4098, i32 0, i32 0, [180 x i8] zeroinitializer, ptr null, i8 32, i8 1, ptr inttoptr (i32 1 to ptr), [3 x ptr] zeroinitializer } }
@_ZSt4cout = weak global { ptr, %ios } { ptr getelementptr (i8, ptr @__tenet_offset_8, i32 24), %ios { ptr null, i64 6, i64 0, i32 4098, i32 0, i32 0, [180 x i8] zeroinitializer, ptr null, i8 32, i8 1, ptr inttoptr (i32 2 to ptr), [3 x ptr] zeroinitializer } }
@_ZSt4cerr = weak global { ptr, %ios } { ptr getelementptr (i8, ptr @__tenet_offset_8, i32 24), %ios { ptr null, i64 6, i64 0, i32 4098, i32 0, i32 0, [180 x i8] zeroinitializer, ptr null, i8 32, i8 1, ptr inttoptr (i32 3 to ptr), [3 x ptr] zeroinitializer } }
@_ZSt4clog = weak alias ptr, ptr @_ZSt4cerr
