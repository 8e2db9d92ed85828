/* With this folder on the include path, #include <regex.h> gives orbit-regex: the POSIX
 * interface, and GNU's too if _GNU_SOURCE is defined. orbit_regcomp(3) describes both.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef ORBIT_REGEX_POSIX_NAMES
#define ORBIT_REGEX_POSIX_NAMES
#endif
#include "../orbit_regex.h"

#if defined(_GNU_SOURCE) && !defined(_REGEX_H)
/* The guard of glibc's header and of gnulib's, which must not be read after this one. */
#define _REGEX_H 1

#ifdef __cplusplus
extern "C" {
#endif

typedef unsigned long reg_syntax_t;

struct re_registers {
    unsigned num_regs;
    orbit_regoff_t *start;
    orbit_regoff_t *end;
};

/* The syntax bits of the next re_compile_pattern. re_set_syntax returns the old ones. */
extern reg_syntax_t orbit_re_syntax_options;
reg_syntax_t orbit_re_set_syntax(reg_syntax_t syntax);

/* Returns null, or a static message. First set buffer, allocated, fastmap and translate. */
const char *orbit_re_compile_pattern(const char *pattern, size_t len, orbit_regex_t *buffer);

/* Fills fastmap and can_be_null. Returns 0, or -2 if memory runs out. */
int orbit_re_compile_fastmap(orbit_regex_t *buffer);

/* Tries the starts from start to start + range, backwards if range is negative. Returns the
 * start of the match, -1 for none, or -2 for an error. regs may be null. */
orbit_regoff_t orbit_re_search(orbit_regex_t *buffer, const char *string, orbit_regoff_t len,
                               orbit_regoff_t start, orbit_regoff_t range,
                               struct re_registers *regs);

/* Tries one start, and returns the length of the match, -1 or -2. */
orbit_regoff_t orbit_re_match(orbit_regex_t *buffer, const char *string, orbit_regoff_t len,
                              orbit_regoff_t start, struct re_registers *regs);

/* The same two for a text in two parts. No match goes past stop. */
orbit_regoff_t orbit_re_search_2(orbit_regex_t *buffer, const char *head, orbit_regoff_t head_len,
                                 const char *tail, orbit_regoff_t tail_len, orbit_regoff_t start,
                                 orbit_regoff_t range, struct re_registers *regs,
                                 orbit_regoff_t stop);
orbit_regoff_t orbit_re_match_2(orbit_regex_t *buffer, const char *head, orbit_regoff_t head_len,
                                const char *tail, orbit_regoff_t tail_len, orbit_regoff_t start,
                                struct re_registers *regs, orbit_regoff_t stop);

/* Gives regs two arrays from malloc, which searches may reallocate. */
void orbit_re_set_registers(orbit_regex_t *buffer, struct re_registers *regs, unsigned num_regs,
                            orbit_regoff_t *starts, orbit_regoff_t *ends);

#ifdef __cplusplus
}
#endif

#define re_pattern_buffer orbit_regex_t
#define re_syntax_options orbit_re_syntax_options
#define re_set_syntax orbit_re_set_syntax
#define re_compile_pattern orbit_re_compile_pattern
#define re_compile_fastmap orbit_re_compile_fastmap
#define re_search orbit_re_search
#define re_match orbit_re_match
#define re_search_2 orbit_re_search_2
#define re_match_2 orbit_re_match_2
#define re_set_registers orbit_re_set_registers

#define RE_TRANSLATE_TYPE unsigned char *
#define RE_NREGS 30

/* What a search does with the arrays of its registers, by the buffer's regs_allocated. */
#define REGS_UNALLOCATED 0 /* allocates them */
#define REGS_REALLOCATE 1  /* enlarges them if they are too short */
#define REGS_FIXED 2       /* fills as much as fits */

/* Codes that programs name, and that no function here returns. */
#define REG_ENOSYS (-1)
#define REG_EEND 14
#define REG_ERPAREN 16

/* The syntax bits. */
#define RE_BACKSLASH_ESCAPE_IN_LISTS (1UL << 0)  /* \ quotes inside a bracket expression */
#define RE_BK_PLUS_QM (1UL << 1)                 /* \+ and \? repeat, and + and ? are ordinary */
#define RE_CHAR_CLASSES (1UL << 2)               /* [:alpha:] and its like are classes */
#define RE_CONTEXT_INDEP_ANCHORS (1UL << 3)      /* ^ and $ are anchors anywhere */
#define RE_CONTEXT_INDEP_OPS (1UL << 4)          /* *, + and ? are operators anywhere */
#define RE_CONTEXT_INVALID_OPS (1UL << 5)        /* an operator with nothing to repeat is an error */
#define RE_DOT_NEWLINE (1UL << 6)                /* . matches a newline */
#define RE_DOT_NOT_NULL (1UL << 7)               /* . does not match NUL */
#define RE_HAT_LISTS_NOT_NEWLINE (1UL << 8)      /* [^a] does not match a newline */
#define RE_INTERVALS (1UL << 9)                  /* there are intervals */
#define RE_LIMITED_OPS (1UL << 10)               /* there is no +, ? or | */
#define RE_NEWLINE_ALT (1UL << 11)               /* a newline separates alternatives */
#define RE_NO_BK_BRACES (1UL << 12)              /* intervals are written {1,2} */
#define RE_NO_BK_PARENS (1UL << 13)              /* groups are written (a) */
#define RE_NO_BK_REFS (1UL << 14)                /* there are no back-references */
#define RE_NO_BK_VBAR (1UL << 15)                /* alternatives are written a|b */
#define RE_NO_EMPTY_RANGES (1UL << 16)           /* [z-a] is an error */
#define RE_UNMATCHED_RIGHT_PAREN_ORD (1UL << 17) /* a ) that closes nothing is ordinary */
#define RE_NO_POSIX_BACKTRACKING (1UL << 18)     /* has no effect */
#define RE_NO_GNU_OPS (1UL << 19)                /* there is no \w, \b, \< and so on */
#define RE_DEBUG (1UL << 20)                     /* has no effect */
#define RE_INVALID_INTERVAL_ORD (1UL << 21)      /* a { that starts no valid interval is ordinary */
#define RE_ICASE (1UL << 22)                     /* case is ignored */
#define RE_CARET_ANCHORS_HERE (1UL << 23)        /* ^ is an anchor anywhere */
#define RE_CONTEXT_INVALID_DUP (1UL << 24)       /* an interval with nothing to repeat is an error */
#define RE_NO_SUB (1UL << 25)                    /* no group is reported */

/* The sets of them that have names, with glibc's values. */
#define RE_SYNTAX_EMACS 0x0UL
#define RE_SYNTAX_AWK 0xbe0cdUL
#define RE_SYNTAX_GNU_AWK 0x23b24dUL
#define RE_SYNTAX_POSIX_AWK 0x2bb2fdUL
#define RE_SYNTAX_GREP 0x10a46UL
#define RE_SYNTAX_EGREP 0x23ba5cUL
#define RE_SYNTAX_POSIX_EGREP 0x23ba5cUL
#define RE_SYNTAX_ED 0x10102c6UL
#define RE_SYNTAX_SED 0x10102c6UL
#define RE_SYNTAX_POSIX_BASIC 0x10102c6UL
#define RE_SYNTAX_POSIX_MINIMAL_BASIC 0x106c4UL
#define RE_SYNTAX_POSIX_EXTENDED 0x3b2fcUL
#define RE_SYNTAX_POSIX_MINIMAL_EXTENDED 0x3f2ecUL

#endif /* _GNU_SOURCE */
