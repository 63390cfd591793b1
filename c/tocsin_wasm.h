/* Private: WebAssembly's instructions, under the names that wasm2c's output gives them.
 *
 * This takes the place of wasm2c's own runtime, which is a sandbox for an operating system: it allocates, catches
 * signals and checks every address. Here the memory is an array of CORE_BYTES inside the instance, so that an address
 * costs one addition. The build has made every access aligned, and results are the module's to the last bit. */

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Tocsin needs a little-endian processor."
#endif
#if DBL_MANT_DIG != 53 || SIZE_MAX < 0xffffffff
#error "Tocsin needs a 32-bit or 64-bit processor, with 64-bit doubles."
#endif
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "Tocsin needs exact arithmetic: compile it without -ffast-math, -ffinite-math-only or -Ofast."
#endif

/* A fused multiply and add would round differently. Other compilers fuse only within a statement, and none has both. */
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC optimize("fp-contract=off")
#endif

#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wunused-function"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#define INLINE static inline __attribute__((always_inline))
#define MAY_ALIAS __attribute__((may_alias))
#else
#define INLINE static inline
#define MAY_ALIAS
#endif

typedef uint8_t MAY_ALIAS u8;
typedef int8_t MAY_ALIAS s8;
typedef uint16_t MAY_ALIAS u16;
typedef int16_t MAY_ALIAS s16;
typedef uint32_t MAY_ALIAS u32;
typedef int32_t MAY_ALIAS s32;
typedef uint64_t MAY_ALIAS u64;
typedef int64_t MAY_ALIAS s64;
typedef float MAY_ALIAS f32;
typedef double MAY_ALIAS f64;

/* The arguments are checked before the core sees them, so only a fault in the core itself comes here. */
#define UNREACHABLE abort()

/* Memory. */

#define PAGE_BYTES 65536

typedef struct {
  u32 pages;
  u64 words[CORE_BYTES / 8];
} wasm_rt_memory_t;

#define AT(type, address) ((type *)((u8 *)&instance->w2c_memory.words + (size_t)(address)))
#define LOAD_DATA(memory, address, bytes, count) memcpy(AT(u8, address), bytes, count)
#define wasm_rt_allocate_memory(memory, first_pages, ...) ((memory)->pages = (first_pages))
#define memory_fill(memory, to, byte, count) memset(AT(u8, to), (int)(byte), count)
#define memory_copy(memory, same_memory, to, from, count) memmove(AT(u8, to), AT(u8, from), count)

INLINE u32 wasm_rt_grow_memory(wasm_rt_memory_t *memory, u32 more) {
  if (memory->pages + more > CORE_BYTES / PAGE_BYTES) return (u32)-1;
  memory->pages += more;
  return memory->pages - more;
}

#define i32_load(address) (*AT(u32, address))
#define i64_load(address) (*AT(u64, address))
#define f32_load(address) (*AT(f32, address))
#define f64_load(address) (*AT(f64, address))
#define i32_load8_s(address) ((u32)*AT(s8, address))
#define i32_load8_u(address) ((u32)*AT(u8, address))
#define i32_load16_s(address) ((u32)*AT(s16, address))
#define i32_load16_u(address) ((u32)*AT(u16, address))
#define i64_load8_s(address) ((u64)*AT(s8, address))
#define i64_load8_u(address) ((u64)*AT(u8, address))
#define i64_load16_s(address) ((u64)*AT(s16, address))
#define i64_load16_u(address) ((u64)*AT(u16, address))
#define i64_load32_s(address) ((u64)*AT(s32, address))
#define i64_load32_u(address) ((u64)*AT(u32, address))
#define i32_store(address, x) (*AT(u32, address) = (x))
#define i64_store(address, x) (*AT(u64, address) = (x))
#define f32_store(address, x) (*AT(f32, address) = (x))
#define f64_store(address, x) (*AT(f64, address) = (x))
#define i32_store8(address, x) (*AT(u8, address) = (u8)(x))
#define i32_store16(address, x) (*AT(u16, address) = (u16)(x))
#define i64_store8 i32_store8
#define i64_store16 i32_store16
#define i64_store32(address, x) (*AT(u32, address) = (u32)(x))

/* Integers. */

#ifdef __GNUC__
#define I32_CLZ(x) ((x) ? (u32)__builtin_clz(x) : 32)
#define I64_CLZ(x) ((x) ? (u32)__builtin_clzll(x) : 64)
#define I32_CTZ(x) ((x) ? (u32)__builtin_ctz(x) : 32)
#define I64_CTZ(x) ((x) ? (u32)__builtin_ctzll(x) : 64)
#define I64_POPCNT(x) ((u32)__builtin_popcountll(x))
#else
INLINE u32 I64_CLZ(u64 x) {
  u32 count = 64;
  for (; x; x >>= 1) count--;
  return count;
}
INLINE u32 I64_POPCNT(u64 x) {
  u32 count = 0;
  for (; x; x &= x - 1) count++;
  return count;
}
#define I32_CLZ(x) (I64_CLZ(x) - 32)
#define I32_CTZ(x) I64_POPCNT(~(x) & ((x) - 1))
#define I64_CTZ I32_CTZ
#endif
#define I32_POPCNT I64_POPCNT

#define I32_DIV_S(x, y) ((u32)((s32)(x) / (s32)(y)))
#define I64_DIV_S(x, y) ((u64)((s64)(x) / (s64)(y)))
#define I32_REM_S(x, y) ((u32)((s32)(x) % (s32)(y)))
#define I64_REM_S(x, y) ((u64)((s64)(x) % (s64)(y)))
#define DIV_U(x, y) ((x) / (y))
#define REM_U(x, y) ((x) % (y))
#define I32_ROTL(x, y) ((x) << ((y) & 31) | (x) >> ((0 - (y)) & 31))
#define I64_ROTL(x, y) ((x) << ((y) & 63) | (x) >> ((0 - (y)) & 63))
#define I32_ROTR(x, y) I32_ROTL(x, 0 - (y))
#define I64_ROTR(x, y) I64_ROTL(x, 0 - (y))

/* Floats. The core never looks inside a NaN, so any NaN will do for another. */

#define REINTERPRET(name, To, From) \
  INLINE To name(From x) {          \
    To result;                      \
    memcpy(&result, &x, sizeof x);  \
    return result;                  \
  }
REINTERPRET(f32_reinterpret_i32, f32, u32)
REINTERPRET(i32_reinterpret_f32, u32, f32)
REINTERPRET(f64_reinterpret_i64, f64, u64)
REINTERPRET(i64_reinterpret_f64, u64, f64)

/* `limit` is the first number that is too large. */
#define SATURATE(name, To, Signed, From, least, most, limit)   \
  INLINE To name(From x) {                                     \
    if (x > (From)(least) && x < (limit)) return (To)(Signed)x; \
    return x > 0 ? (To)(most) : x < 0 ? (To)(least) : 0;       \
  }
SATURATE(I32_TRUNC_SAT_S_F32, u32, s32, f32, INT32_MIN, INT32_MAX, 2147483648.0f)
SATURATE(I32_TRUNC_SAT_S_F64, u32, s32, f64, INT32_MIN, INT32_MAX, 2147483648.0)
SATURATE(I32_TRUNC_SAT_U_F32, u32, u32, f32, 0, UINT32_MAX, 4294967296.0f)
SATURATE(I32_TRUNC_SAT_U_F64, u32, u32, f64, 0, UINT32_MAX, 4294967296.0)
SATURATE(I64_TRUNC_SAT_S_F32, u64, s64, f32, INT64_MIN, INT64_MAX, 9223372036854775808.0f)
SATURATE(I64_TRUNC_SAT_S_F64, u64, s64, f64, INT64_MIN, INT64_MAX, 9223372036854775808.0)
SATURATE(I64_TRUNC_SAT_U_F32, u64, u64, f32, 0, UINT64_MAX, 18446744073709551616.0f)
SATURATE(I64_TRUNC_SAT_U_F64, u64, u64, f64, 0, UINT64_MAX, 18446744073709551616.0)

/* Unlike C's, these pass a NaN on, and put -0 below 0. */
#define FMIN(x, y) ((x) < (y) ? (x) : (x) > (y) ? (y) : (x) == (y) ? (signbit(x) ? (x) : (y)) : (x) + (y))
#define FMAX(x, y) ((x) > (y) ? (x) : (x) < (y) ? (y) : (x) == (y) ? (signbit(x) ? (y) : (x)) : (x) + (y))

/* Many processors cannot round in one instruction. From 2^23 up a float has no fraction, so adding that rounds it. */
INLINE f32 wasm_nearbyintf(f32 x) {
#if FLT_EVAL_METHOD == 0
  return fabsf(x) < 8388608.0f ? copysignf(fabsf(x) + 8388608.0f - 8388608.0f, x) : x;
#else
  return nearbyintf(x);
#endif
}

#define wasm_quiet(x) (x)
#define wasm_quietf(x) (x)
#define wasm_nearbyint nearbyint
#define wasm_floor floor
#define wasm_floorf floorf
#define wasm_ceil ceil
#define wasm_ceilf ceilf
#define wasm_trunc trunc
#define wasm_truncf truncf
#define wasm_fabs fabs
#define wasm_fabsf fabsf
#define wasm_sqrt sqrt
#define wasm_sqrtf sqrtf

/* An object must fit the memory that tocsin.h gives it. This fails to compile if it does not. */
#define MUST_FIT(Object, Memory) typedef char must_fit[sizeof(Object) <= sizeof(Memory) ? 1 : -1]
