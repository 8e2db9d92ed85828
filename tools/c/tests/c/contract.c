/* What each form of the C interface promises. Valid as C99 and as C++.
 *
 * Built against orbit_regex.h it tests the linked form; against glibc's header, the preload.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <regex.h>

#include <limits.h>
#include <locale.h>
#include <pthread.h>

#include "check.h"

static int is(regmatch_t span, long start, long end) {
    return span.rm_so == start && span.rm_eo == end;
}

static int compile_error(const char *pattern, int cflags) {
    regex_t regex;
    int code = regcomp(&regex, pattern, cflags);
    if (code == 0) {
        regfree(&regex);
    }
    return code;
}

static void nmatch_and_nosub(void) {
    regex_t regex;
    regmatch_t spans[6] = {{7, 7}, {7, 7}, {7, 7}, {7, 7}, {7, 7}, {7, 7}};
    CHECK(regcomp(&regex, "(a|ab)(c|bcd)(d*)", REG_EXTENDED | REG_NOSUB) == 0 && regex.re_nsub == 3);
    CHECK(regexec(&regex, "abcd", 6, spans, 0) == 0 && is(spans[0], 7, 7));
    regfree(&regex);

    CHECK(regcomp(&regex, "(a|ab)(c|bcd)(d*)", REG_EXTENDED) == 0 && regex.re_nsub == 3);
    CHECK(regexec(&regex, "abcd", 0, NULL, 0) == 0);
    CHECK(regexec(&regex, "x", 6, spans, 0) == REG_NOMATCH && is(spans[0], 7, 7));
    CHECK(regexec(&regex, "abcd", 1, spans, 0) == 0 && is(spans[0], 0, 4) && is(spans[1], 7, 7));
    CHECK(regexec(&regex, "abcd", 2, spans, 0) == 0 && is(spans[1], 0, 2) && is(spans[2], 7, 7));
    CHECK(regexec(&regex, "abcd", 6, spans, 0) == 0 && is(spans[2], 2, 3) && is(spans[3], 3, 4));
    CHECK(is(spans[4], -1, -1) && is(spans[5], -1, -1));
    CHECK(regexec(&regex, "abcd", 0, NULL, 1 << 20) == REG_BADPAT);
    regfree(&regex);
}

static void start_and_end(void) {
    /* On the heap and without a NUL, so that valgrind sees any read past the end. */
    enum { LEN = 200000 };
    char *text = (char *)malloc(LEN);
    regex_t regex;
    regmatch_t span = {0, 0};
    long at, count = 0;
    if (text == NULL) {
        exit(EXIT_FAILURE);
    }
    for (at = 0; at < LEN; at++) {
        text[at] = "ab\0 "[at % 4];
    }
    CHECK(regcomp(&regex, "\\<[ab]+", REG_EXTENDED) == 0);
    for (span.rm_so = 1, span.rm_eo = LEN; regexec(&regex, text, 1, &span, REG_STARTEND) == 0;) {
        count++;
        CHECK(is(span, 4 * count, 4 * count + 2));
        span.rm_so = span.rm_eo;
        span.rm_eo = LEN;
    }
    CHECK(count == LEN / 4 - 1);
    regfree(&regex);

    CHECK(regcomp(&regex, "^b|a$", REG_EXTENDED) == 0);
    span.rm_so = 1, span.rm_eo = 5;
    CHECK(regexec(&regex, text, 1, &span, REG_STARTEND) == 0 && is(span, 4, 5));
    CHECK(regexec(&regex, text, 1, &span, REG_STARTEND | REG_NOTEOL) == REG_NOMATCH);
    span.rm_so = 5, span.rm_eo = 4;
    CHECK(regexec(&regex, text, 1, &span, REG_STARTEND) == REG_BADPAT);
    regfree(&regex);
    free(text);
}

static void null_text(void) {
    regex_t regex;
    regmatch_t span = {0, 0};
    const char *volatile text = NULL;
    CHECK(regcomp(&regex, "^$", 0) == 0 && regexec(&regex, text, 1, &span, REG_STARTEND) == 0);
    regfree(&regex);
}

static void errors(void) {
    regex_t regex;
    char whole[200], cut[5] = "xxxx";
    size_t size;
    CHECK(regcomp(&regex, "a[b", 0) == REG_EBRACK);
    size = regerror(REG_EBRACK, &regex, whole, sizeof whole);
    CHECK(size == strlen(whole) + 1 && regerror(REG_EBRACK, &regex, NULL, 0) == size);
    CHECK(regerror(REG_EBRACK, &regex, cut, 0) == size && strcmp(cut, "xxxx") == 0);
    CHECK(regerror(REG_EBRACK, &regex, cut, 3) == size && strncmp(cut, whole, 2) == 0);
    CHECK(cut[2] == '\0' && cut[3] == 'x');
    CHECK(regerror(REG_NOMATCH, NULL, whole, sizeof whole) > 1 && regerror(999, NULL, NULL, 0) > 1);

    CHECK(compile_error("[[.ab.]]", 0) == REG_ECOLLATE && compile_error("[[:x:]]", 0) == REG_ECTYPE);
    CHECK(compile_error("\\", 0) == REG_EESCAPE && compile_error("\\1", 0) == REG_ESUBREG);
    CHECK(compile_error("\\(", 0) == REG_EPAREN && compile_error("a\\{", 0) == REG_EBRACE);
    CHECK(compile_error("a\\{x\\}", 0) == REG_BADBR && compile_error("[b-a]", 0) == REG_ERANGE);
    CHECK(compile_error("*", REG_EXTENDED) == REG_BADRPT);
}

static void locale_at_compile_time(void) {
    regex_t bytes, utf8;
    CHECK(regcomp(&bytes, "^.$", 0) == 0);
    CHECK(setlocale(LC_ALL, "C.UTF-8") != NULL && regcomp(&utf8, "^.$", 0) == 0);
    CHECK(regexec(&bytes, "\xc3\xa9", 0, NULL, 0) == REG_NOMATCH);
    CHECK(setlocale(LC_ALL, "C") != NULL && regexec(&utf8, "\xc3\xa9", 0, NULL, 0) == 0);
    regfree(&bytes);
    regfree(&utf8);
}

static void *search_often(void *regex) {
    int round;
    for (round = 0; round < 2000; round++) {
        char text[32];
        regmatch_t spans[3];
        int len = snprintf(text, sizeof text, "key=%d", round);
        CHECK(regexec((const regex_t *)regex, text, 3, spans, 0) == 0 && is(spans[2], 4, len));
    }
    return NULL;
}

static void threads(void) {
    pthread_t workers[4];
    regex_t regex;
    int index;
    CHECK(regcomp(&regex, "([a-z]+)=([0-9]+)", REG_EXTENDED) == 0);
    for (index = 0; index < 4; index++) {
        CHECK(pthread_create(&workers[index], NULL, search_often, &regex) == 0);
    }
    for (index = 0; index < 4; index++) {
        CHECK(pthread_join(workers[index], NULL) == 0);
    }
    regfree(&regex);
}

#ifdef ORBIT_REGEX_H
static void this_form_only(void) {
    regex_t regex;
    regmatch_t span;
    char message[200];
    /* What programs that are already built rely on. */
    CHECK(sizeof regex == 112 + 2 * sizeof(void *) && (void *)&regex.re_nsub == (void *)&regex);
    CHECK(regncomp(&regex, "a\0.ignored", 3, REG_NOSPEC) == 0);
    CHECK(regnexec(&regex, "a\0xa\0.", 6, 1, &span, 0) == 0 && is(span, 3, 6));
    CHECK(regnexec(&regex, "a\0xa\0.", 5, 1, &span, 0) == REG_NOMATCH);
    CHECK(regnexec(&regex, "a\0xa\0.", 5, 1, &span, REG_STARTEND) == REG_BADPAT);
    regfree(&regex);
    regfree(&regex);
    CHECK(regexec(&regex, "", 0, NULL, 0) == REG_BADPAT);

    CHECK(regcomp(&regex, "a+", REG_EXTENDED | REG_MINIMAL) == 0);
    CHECK(regexec(&regex, "aa", 1, &span, 0) == 0 && is(span, 0, 1));
    regfree(&regex);
    CHECK(compile_error("a\\{99999\\}", REG_GNU) == REG_ESIZE && compile_error("a", 1 << 20) == REG_BADPAT);
    CHECK(regcomp(&regex, "(a{1000}){1000}", REG_EXTENDED) == REG_ESPACE);
    regerror(REG_ESPACE, &regex, message, sizeof message);
    CHECK(strstr(message, "size limit") != NULL);
    CHECK(compile_error("((a{255}){255}){255}", REG_EXTENDED) == REG_ESPACE);
}

/* Too slow under valgrind, so it runs only when asked for. */
static void past_the_limits(void) {
    char text[404] = "";
    regex_t regex;
    memset(text, 'a', 402);
    text[200] = 'b', text[402] = 'c';
    CHECK(regcomp(&regex, "(a*)(a*)(a*)(a*)(a*)b\\1\\2\\3\\4\\5c", REG_EXTENDED) == 0);
    CHECK(regexec(&regex, text, 0, NULL, 0) == REG_ESPACE);
    regfree(&regex);
}
#else
static void this_form_only(void) {
    regex_t regex;
    regmatch_t span = {1, 3};
    CHECK(regcomp(&regex, "a+?", REG_EXTENDED) == 0);
    CHECK(regexec(&regex, "aaaa", 1, &span, REG_STARTEND) == 0 && is(span, 1, 3));
    regfree(&regex);

    /* Only glibc knows that this byte is a letter here. */
    CHECK(setlocale(LC_ALL, "en_US.ISO-8859-1") != NULL && regcomp(&regex, "[[:alpha:]]", 0) == 0);
    CHECK(regexec(&regex, "1\xe9", 1, &span, 0) == 0 && is(span, 1, 2));
    regfree(&regex);
    setlocale(LC_ALL, "C");
}

/* Too slow under valgrind. glibc takes a pattern that is nested too deeply for the library. */
static void past_the_limits(void) {
    enum { DEPTH = 2100 };
    char pattern[2 * DEPTH + 2] = "";
    regex_t regex;
    memset(pattern, '(', DEPTH);
    pattern[DEPTH] = 'a';
    memset(pattern + DEPTH + 1, ')', DEPTH);
    CHECK(regcomp(&regex, pattern, REG_EXTENDED) == 0 && regexec(&regex, "a", 0, NULL, 0) == 0);
    regfree(&regex);
}
#endif

/* POSIX lets a program reach a function behind its macro. */
#undef regcomp
#undef regexec
#undef regerror
#undef regfree

static void without_macros(void) {
    regex_t regex;
    regmatch_t spans[2];
    reg_errcode_t success = REG_NOERROR;
    CHECK(regcomp(&regex, "(a|ab)(c|bcd)(d*)", REG_EXTENDED) == (int)success && regex.re_nsub == 3);
    CHECK(regexec(&regex, "abcd", 2, spans, 0) == 0 && is(spans[1], 0, 2));
    CHECK(regerror(REG_NOMATCH, &regex, NULL, 0) > 1);
    regfree(&regex);
    CHECK(RE_DUP_MAX == 32767 && compile_error("a{32768}", REG_EXTENDED) != 0);
}

int main(int argc, char **argv) {
    nmatch_and_nosub();
    start_and_end();
    null_text();
    errors();
    locale_at_compile_time();
    threads();
    this_form_only();
    without_macros();
    if (argc > 1 && strcmp(argv[1], "slow") == 0) {
        past_the_limits();
    }
    return 0;
}
