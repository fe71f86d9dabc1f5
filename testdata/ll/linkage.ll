; A constant is known only if the linker cannot put another in its place.

@fixed = constant i32 1
@shared = linkonce_odr constant i32 1
@replaceable = weak constant i32 1
@loaded = internal externally_initialized global i32 1

define void @read() {
  %a = load i32, ptr @fixed
  %b = load i32, ptr @shared
  %c = load i32, ptr @replaceable
  %d = load i32, ptr @loaded
  %p = udiv i32 1, %a ; want division proved
  %q = udiv i32 1, %b ; want division proved
  %r = udiv i32 1, %c ; want division unproved
  %s = udiv i32 1, %d ; want division unproved
  ret void
}
