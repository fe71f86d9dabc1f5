// C leaves a signed left shift undefined if its result does not fit, or its operand is negative.
#include <stdint.h>
#include <stdio.h>

#define BIT(n) (1 << (n))
#define UBIT(n) (1u << (n))
#define U32(x) ((uint32_t)(x))
#define ONE 1u
#define BE32(p) ((p)[0] << 24 | (p)[1] << 16 | (p)[2] << 8 | (p)[3])
#define GOOD32(p) (U32((p)[0]) << 24 | (p)[1] << 16 | (p)[2] << 8 | (p)[3])

typedef unsigned char byte;
struct record { unsigned flags; int level; byte data[4]; unsigned small : 5; int tiny : 7; unsigned all : 32; };
enum colour { RED, GREEN };
int outside(void);
unsigned unsigned_outside(void);
extern int counter;
static int twice(int x) { return x; }
static unsigned same(unsigned x) { return x; }

uint32_t promoted(uint8_t b) { return b << 24; } // want overflow violated
uint32_t fits(uint8_t b) { return b << 23; } // want overflow proved
uint32_t cast(uint8_t b) { return (uint32_t)b << 24; } // want overflow absent
uint32_t cast_after(uint8_t b) { return (uint32_t)(b << 24); } // want overflow violated
uint32_t cast_narrow(unsigned u) { return (byte)u << 24; } // want overflow violated
uint32_t cast_same_width(int k) { return (unsigned)k << 3; } // want overflow absent
uint32_t cast_to_signed(unsigned u) { return (int)u << 3; } // want overflow violated
uint32_t cast_negated(int k) { return (unsigned)~k << 3; } // want overflow absent
uint32_t half(uint16_t h) { return h << 16; } // want overflow violated
long negative(int k) { return k < -1 || k > 100 ? 0 : (long)k << 16; } // want overflow violated
long widened(unsigned u) { return (long)u << 31; } // want overflow proved
uint64_t wide(int k) { return (uint64_t)k << 32; } // want overflow absent
unsigned plain(unsigned u) { return u << 31; } // want overflow absent
unsigned masked(int k) { return (k & 255) << 24; } // want overflow violated
unsigned masked_unsigned(int k) { return (k & 255u) << 24; } // want overflow absent
unsigned masked_top(int k) { return (k & 0xff000000) << 1; } // want overflow absent
unsigned mixed(int k, unsigned u) { return (k | u) << 24; } // want overflow absent
unsigned sum(byte a, byte b) { return a + b << 23; } // want overflow violated
unsigned chained(byte a) { return a << 12 << 12; } // want overflow violated
unsigned chosen(int c, byte a) { return (c ? a : 1) << 24; } // want overflow violated
unsigned chosen_unsigned(int c, byte a) { return (c ? a : 1u) << 24; } // want overflow absent
unsigned condition(int c) { return (c > 0) << 31; } // want overflow violated
unsigned after_if(int c, int k) { if (c) k <<= 1; return k; } // want overflow violated

unsigned one(unsigned k) { return 1 << (k & 31); } // want overflow violated
unsigned one_low(unsigned k) { return 1 << (k & 15); } // want overflow proved
unsigned one_unsigned(unsigned k) { return 1U << (k & 31); } // want overflow absent
unsigned one_standard(unsigned k) { return UINT32_C(1) << (k & 31); } // want overflow absent
unsigned all_ones(unsigned k) { return ~0 << (k & 31); } // want overflow violated
unsigned all_ones_unsigned(unsigned k) { return ~0u << (k & 31); } // want overflow absent
uint64_t one_long(unsigned k) { return 1LL << (k & 63); } // want overflow violated

void compound(int k) { k <<= 4; } // want overflow violated
void compound_unsigned(unsigned u) { u <<= 4; } // want overflow absent
void compound_narrow(byte b) { b <<= 8; } // want overflow proved

unsigned member(struct record *r) { return r->level << 1; } // want overflow unproved
unsigned unsigned_member(struct record *r) { return r->flags << 1; } // want overflow absent
unsigned element(struct record *r, int i) { return r[i].data[i & 3] << 24; } // want overflow unproved
unsigned unsigned_element(unsigned **rows, int i) { return rows[i][i] << 24; } // want overflow absent
unsigned stepping(const byte *p) { return *p++ << 24; } // want overflow unproved
unsigned small_field(struct record *r) { return r->small << 27; } // want overflow unproved
unsigned small_field_fits(struct record *r) { return r->small << 26; } // want overflow proved
unsigned whole_field(struct record *r) { return r->all << 1; } // want overflow absent
int fields_move(struct record *r, int k) { return (r->tiny = k) ^ r->tiny; } // want overflow absent
unsigned enumerated(enum colour c) { return c << 31; } // want overflow absent

unsigned called(int k) { return twice(k) << 1; } // want overflow violated
unsigned called_unsigned(int k) { return same(k) << 1; } // want overflow absent
unsigned declared(void) { return outside() << 1; } // want overflow violated
unsigned declared_unsigned(void) { return unsigned_outside() << 1; } // want overflow absent
unsigned external(void) { return counter << 1; } // want overflow unproved
unsigned library(void) { return getchar() << 24; } // want overflow violated
unsigned indirect(unsigned (*f)(void)) { return f() << 24; } // want overflow absent

unsigned bit(unsigned k) { return BIT(k & 31); } // want overflow violated
unsigned unsigned_bit(unsigned k) { return UBIT(k & 31); } // want overflow absent
unsigned macro_cast(byte b) { return U32(b) << 24; } // want overflow absent
unsigned macro_constant(unsigned k) { return ONE << (k & 31); } // want overflow absent
unsigned word(const byte *p) { return BE32(p); } // want overflow unproved
unsigned good_word(const byte *p) { return GOOD32(p); } // want overflow proved
