/* orbit-regex: POSIX regular expressions with exact submatches.
 *
 * The functions behave as POSIX.1-2024 says of those in <regex.h>. Define
 * ORBIT_REGEX_POSIX_NAMES before including this header to use them under the
 * standard names, in place of <regex.h>. Define ORBIT_REGEX_GNU as well to have
 * regcomp and regncomp always add REG_GNU.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef ORBIT_REGEX_H
#define ORBIT_REGEX_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef ptrdiff_t orbit_regoff_t;

/* As in glibc, the fields of GNU's interface have plain names only with _GNU_SOURCE. */
#ifdef _GNU_SOURCE
#define ORBIT_REGEX_FIELD(name) name
#else
#define ORBIT_REGEX_FIELD(name) re_private_##name
#endif

typedef struct orbit_regex_t {
    size_t re_nsub; /* parenthesised groups */
    /* The rest is for GNU's interface, in orbit-posix/regex.h. */
    void *ORBIT_REGEX_FIELD(buffer);
    char *ORBIT_REGEX_FIELD(fastmap);
    unsigned char *ORBIT_REGEX_FIELD(translate);
    size_t ORBIT_REGEX_FIELD(allocated);
    size_t ORBIT_REGEX_FIELD(used);
    unsigned long ORBIT_REGEX_FIELD(syntax);
    unsigned ORBIT_REGEX_FIELD(can_be_null) : 1;
    unsigned ORBIT_REGEX_FIELD(regs_allocated) : 2;
    unsigned ORBIT_REGEX_FIELD(fastmap_accurate) : 1;
    unsigned ORBIT_REGEX_FIELD(no_sub) : 1;
    unsigned ORBIT_REGEX_FIELD(not_bol) : 1;
    unsigned ORBIT_REGEX_FIELD(not_eol) : 1;
    unsigned ORBIT_REGEX_FIELD(newline_anchor) : 1;
    unsigned re_private_bits : 24;
    char re_private_room[108 - 4 * sizeof(void *) - sizeof(unsigned long)];
} orbit_regex_t;

#undef ORBIT_REGEX_FIELD

typedef struct {
    orbit_regoff_t rm_so; /* -1 for a group that took no part in the match */
    orbit_regoff_t rm_eo;
} orbit_regmatch_t;

/* For compiling. */
#define ORBIT_REG_EXTENDED 1
#define ORBIT_REG_ICASE 2
#define ORBIT_REG_NEWLINE 4
#define ORBIT_REG_NOSUB 8
#define ORBIT_REG_NOSPEC 16  /* the pattern is a fixed string */
#define ORBIT_REG_MINIMAL 32 /* repetitions are minimal; a ? after one makes it greedy */
#define ORBIT_REG_GNU 64     /* accept and reject the patterns that glibc does */

/* For searching. */
#define ORBIT_REG_NOTBOL 1
#define ORBIT_REG_NOTEOL 2
/* The string ends at pmatch[0].rm_eo and the search starts at pmatch[0].rm_so.
 * Anchors still see what comes before, and offsets count from the string's start. */
#define ORBIT_REG_STARTEND 4

/* The largest bound in an interval. */
#define ORBIT_RE_DUP_MAX 32767

/* Results. */
typedef int orbit_reg_errcode_t;
#define ORBIT_REG_NOERROR 0
#define ORBIT_REG_NOMATCH 1
#define ORBIT_REG_BADPAT 2 /* also a null pointer, an unknown flag or invalid bounds */
#define ORBIT_REG_ECOLLATE 3
#define ORBIT_REG_ECTYPE 4
#define ORBIT_REG_EESCAPE 5
#define ORBIT_REG_ESUBREG 6
#define ORBIT_REG_EBRACK 7
#define ORBIT_REG_EPAREN 8
#define ORBIT_REG_EBRACE 9
#define ORBIT_REG_BADBR 10
#define ORBIT_REG_ERANGE 11
#define ORBIT_REG_ESPACE 12 /* out of memory, or a limit such as the budget for back-references */
#define ORBIT_REG_BADRPT 13
#define ORBIT_REG_ESIZE 15 /* only with ORBIT_REG_GNU */

/* The pattern matches UTF-8 if that is the locale's encoding now, and bytes otherwise. */
int orbit_regcomp(orbit_regex_t *preg, const char *pattern, int cflags);

/* Any number of threads may search with one compiled pattern at once. */
int orbit_regexec(const orbit_regex_t *preg, const char *string, size_t nmatch,
                  orbit_regmatch_t pmatch[], int eflags);

/* The same two for counted strings, in which NUL is an ordinary byte. */
int orbit_regncomp(orbit_regex_t *preg, const char *pattern, size_t len, int cflags);
int orbit_regnexec(const orbit_regex_t *preg, const char *string, size_t len, size_t nmatch,
                   orbit_regmatch_t pmatch[], int eflags);

/* Returns the size of the whole message, with its NUL. preg may be null; given the
 * pattern that failed to compile, the message is more exact. */
size_t orbit_regerror(int errcode, const orbit_regex_t *preg, char *errbuf, size_t errbuf_size);

void orbit_regfree(orbit_regex_t *preg);

#ifdef __cplusplus
}
#endif

#endif /* ORBIT_REGEX_H */

#if defined(ORBIT_REGEX_POSIX_NAMES) && !defined(ORBIT_REGEX_HAS_POSIX_NAMES)
#define ORBIT_REGEX_HAS_POSIX_NAMES

#if defined(__GNUC__)
#define ORBIT_REGEX_INLINE static __inline__ __attribute__((__unused__))
#else
#define ORBIT_REGEX_INLINE static inline
#endif

#ifdef ORBIT_REGEX_GNU
ORBIT_REGEX_INLINE int orbit_gnu_regcomp(orbit_regex_t *preg, const char *pattern, int cflags) {
    return orbit_regcomp(preg, pattern, cflags | ORBIT_REG_GNU);
}
ORBIT_REGEX_INLINE int orbit_gnu_regncomp(orbit_regex_t *preg, const char *pattern, size_t len,
                                          int cflags) {
    return orbit_regncomp(preg, pattern, len, cflags | ORBIT_REG_GNU);
}
#define ORBIT_REGEX_REGCOMP orbit_gnu_regcomp
#define ORBIT_REGEX_REGNCOMP orbit_gnu_regncomp
#else
#define ORBIT_REGEX_REGCOMP orbit_regcomp
#define ORBIT_REGEX_REGNCOMP orbit_regncomp
#endif

/* POSIX lets a program #undef a function's macro and call the function itself. These
 * keep that call from reaching the C library, whose regex_t is another type. If the
 * system's <regex.h> came first, the names are taken. */
#ifndef REG_EXTENDED
ORBIT_REGEX_INLINE int regcomp(orbit_regex_t *preg, const char *pattern, int cflags) {
    return ORBIT_REGEX_REGCOMP(preg, pattern, cflags);
}
ORBIT_REGEX_INLINE int regexec(const orbit_regex_t *preg, const char *string, size_t nmatch,
                               orbit_regmatch_t pmatch[], int eflags) {
    return orbit_regexec(preg, string, nmatch, pmatch, eflags);
}
ORBIT_REGEX_INLINE int regncomp(orbit_regex_t *preg, const char *pattern, size_t len, int cflags) {
    return ORBIT_REGEX_REGNCOMP(preg, pattern, len, cflags);
}
ORBIT_REGEX_INLINE int regnexec(const orbit_regex_t *preg, const char *string, size_t len,
                                size_t nmatch, orbit_regmatch_t pmatch[], int eflags) {
    return orbit_regnexec(preg, string, len, nmatch, pmatch, eflags);
}
ORBIT_REGEX_INLINE size_t regerror(int errcode, const orbit_regex_t *preg, char *errbuf,
                                   size_t errbuf_size) {
    return orbit_regerror(errcode, preg, errbuf, errbuf_size);
}
ORBIT_REGEX_INLINE void regfree(orbit_regex_t *preg) {
    orbit_regfree(preg);
}
#endif
#undef ORBIT_REGEX_INLINE

/* <limits.h> has the C library's own bound. Including it first lets ours stand. */
#include <limits.h>
#undef RE_DUP_MAX
#define RE_DUP_MAX ORBIT_RE_DUP_MAX

#define reg_errcode_t orbit_reg_errcode_t
#define regoff_t orbit_regoff_t
#define regex_t orbit_regex_t
#define regmatch_t orbit_regmatch_t
#define regcomp ORBIT_REGEX_REGCOMP
#define regexec orbit_regexec
#define regncomp ORBIT_REGEX_REGNCOMP
#define regnexec orbit_regnexec
#define regerror orbit_regerror
#define regfree orbit_regfree

#define REG_EXTENDED ORBIT_REG_EXTENDED
#define REG_ICASE ORBIT_REG_ICASE
#define REG_NEWLINE ORBIT_REG_NEWLINE
#define REG_NOSUB ORBIT_REG_NOSUB
#define REG_NOSPEC ORBIT_REG_NOSPEC
#define REG_MINIMAL ORBIT_REG_MINIMAL
#define REG_GNU ORBIT_REG_GNU
#define REG_NOTBOL ORBIT_REG_NOTBOL
#define REG_NOTEOL ORBIT_REG_NOTEOL
#define REG_STARTEND ORBIT_REG_STARTEND
#define REG_NOERROR ORBIT_REG_NOERROR
#define REG_NOMATCH ORBIT_REG_NOMATCH
#define REG_BADPAT ORBIT_REG_BADPAT
#define REG_ECOLLATE ORBIT_REG_ECOLLATE
#define REG_ECTYPE ORBIT_REG_ECTYPE
#define REG_EESCAPE ORBIT_REG_EESCAPE
#define REG_ESUBREG ORBIT_REG_ESUBREG
#define REG_EBRACK ORBIT_REG_EBRACK
#define REG_EPAREN ORBIT_REG_EPAREN
#define REG_EBRACE ORBIT_REG_EBRACE
#define REG_BADBR ORBIT_REG_BADBR
#define REG_ERANGE ORBIT_REG_ERANGE
#define REG_ESPACE ORBIT_REG_ESPACE
#define REG_BADRPT ORBIT_REG_BADRPT
#define REG_ESIZE ORBIT_REG_ESIZE

#endif /* ORBIT_REGEX_POSIX_NAMES */
