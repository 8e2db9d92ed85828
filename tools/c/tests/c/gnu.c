/* The contract of GNU's re_* functions. It holds for glibc, and must hold in both forms.
 * With an argument, the program also demands POSIX's groups, which glibc does not give.
 */
#define _GNU_SOURCE
#include <ctype.h>
#include <locale.h>
#include <regex.h>

#include "check.h"

static const char *compile(regex_t *regex, const char *pattern) {
    memset(regex, 0, sizeof *regex);
    return re_compile_pattern(pattern, strlen(pattern), regex);
}

static int is(const struct re_registers *regs, int group, int start, int end) {
    return regs->start[group] == start && regs->end[group] == end;
}

static void free_registers(struct re_registers *regs) {
    free(regs->start);
    free(regs->end);
}

static void syntax_and_messages(void) {
    regex_t regex;
    re_syntax_options = RE_SYNTAX_GREP;
    CHECK(compile(&regex, "x\nb\\+") == NULL && re_search(&regex, "abb", 3, 0, 3, NULL) == 1);
    CHECK(regex.syntax == RE_SYNTAX_GREP && regex.newline_anchor);
    regfree(&regex);
    CHECK(strcmp(compile(&regex, "a\\)"), "Unmatched ) or \\)") == 0);
    CHECK(re_set_syntax(RE_SYNTAX_POSIX_EXTENDED) == RE_SYNTAX_GREP);
    CHECK(re_syntax_options == RE_SYNTAX_POSIX_EXTENDED);
}

static void registers(void) {
    regex_t regex;
    struct re_registers regs;
    regoff_t starts[2] = {7, 7}, ends[2] = {7, 7};
    CHECK(compile(&regex, "(a)(x)?(b)") == NULL && regex.regs_allocated == REGS_UNALLOCATED);
    CHECK(re_search(&regex, "zab", 3, 0, 3, &regs) == 1 && regex.regs_allocated == REGS_REALLOCATE);
    CHECK(regs.num_regs == 5 && is(&regs, 2, -1, -1) && is(&regs, 3, 2, 3) && is(&regs, 4, -1, -1));
    CHECK(re_search(&regex, "zzz", 3, 0, 3, &regs) == -1 && is(&regs, 0, 1, 3));
    free_registers(&regs);

    re_set_registers(&regex, &regs, 1, allocate(sizeof(regoff_t)), allocate(sizeof(regoff_t)));
    CHECK(re_match(&regex, "zaxb", 4, 1, &regs) == 3 && regs.num_regs == 5 && is(&regs, 2, 2, 3));
    free_registers(&regs);
    re_set_registers(&regex, &regs, 9, allocate(9 * sizeof(regoff_t)), allocate(9 * sizeof(regoff_t)));
    CHECK(re_match(&regex, "ab", 2, 0, &regs) == 2 && regs.num_regs == 9 && is(&regs, 8, -1, -1));
    free_registers(&regs);
    re_set_registers(&regex, &regs, 0, NULL, NULL);
    CHECK(regex.regs_allocated == REGS_UNALLOCATED && regs.start == NULL);

    regex.regs_allocated = REGS_FIXED;
    regs.num_regs = 1, regs.start = starts, regs.end = ends;
    CHECK(re_search(&regex, "ab", 2, 0, 2, &regs) == 0 && is(&regs, 0, 0, 2) && is(&regs, 1, 7, 7));
    regex.no_sub = 1;
    CHECK(re_search(&regex, "zab", 3, 0, 3, &regs) == 1 && is(&regs, 0, 0, 2));
    CHECK(regex.regs_allocated == REGS_FIXED);
    regfree(&regex);
}

static void ranges_and_two_strings(void) {
    regex_t regex;
    CHECK(compile(&regex, "ab*") == NULL);
    CHECK(re_search(&regex, "ab ab ", 6, 5, -5, NULL) == 3 && re_search(&regex, "  a", 3, 0, 1, NULL) == -1);
    CHECK(re_search(&regex, "a", 1, 2, 0, NULL) == -1 && re_search(&regex, NULL, 0, 0, 0, NULL) == -1);
    CHECK(re_search_2(&regex, "za", 2, "bb", 2, 0, 4, NULL, 4) == 1);
    CHECK(re_match_2(&regex, "za", 2, "bb", 2, 1, NULL, 3) == 2);
    CHECK(re_match_2(&regex, NULL, 0, "ab", 2, 0, NULL, 2) == 2);
    CHECK(re_match_2(&regex, "a", 1, "b", 1, 0, NULL, -1) == -2);
    regfree(&regex);
}

static void fields_that_callers_set(void) {
    regex_t regex;
    int byte;
    CHECK(compile(&regex, "^B$") == NULL && re_search(&regex, "a\nB", 3, 0, 3, NULL) == 2);
    regex.not_eol = 1;
    CHECK(re_search(&regex, "a\nB", 3, 0, 3, NULL) == -1);
    regex.not_eol = regex.newline_anchor = 0;
    CHECK(re_search(&regex, "a\nB", 3, 0, 3, NULL) == -1 && re_match(&regex, "B", 1, 0, NULL) == 1);
    regex.not_bol = 1;
    CHECK(re_match(&regex, "B", 1, 0, NULL) == -1);
    regex.not_bol = 0;

    regex.fastmap = allocate(256);
    CHECK(re_compile_fastmap(&regex) == 0 && regex.fastmap_accurate);
    regex.translate = allocate(256);
    for (byte = 0; byte < 256; byte++) {
        CHECK(regex.fastmap[byte] == (byte == 'B'));
        regex.translate[byte] = (unsigned char)toupper(byte);
    }
    CHECK(re_match(&regex, "b", 1, 0, NULL) == 1);
    regfree(&regex);
    CHECK(regex.buffer == NULL && regex.allocated == 0 && !regex.fastmap && !regex.translate);

    /* As find does: a block of the caller's, which regfree frees. */
    regex.buffer = allocate(100), regex.allocated = 100;
    CHECK(re_compile_pattern("a\0b", 3, &regex) == NULL && re_match(&regex, "a\0b", 3, 0, NULL) == 3);
    regfree(&regex);
}

static void can_be_null(void) {
    const char *patterns[] = {"a", "a*", "a|b*", "(a*)b", "^$", "a?b?", "[^x]*", "\\b"};
    const int expected[] = {0, 1, 1, 0, 1, 1, 1, 1};
    for (size_t index = 0; index < COUNT(patterns); index++) {
        regex_t regex;
        CHECK(regcomp(&regex, patterns[index], REG_EXTENDED) == 0 && regex.can_be_null == expected[index]);
        regfree(&regex);
        CHECK(compile(&regex, patterns[index]) == NULL && !regex.can_be_null);
        regex.fastmap = allocate(256);
        CHECK(re_search(&regex, "xab", 3, 0, 3, NULL) >= -1 && regex.can_be_null == expected[index]);
        CHECK(regex.fastmap_accurate && regex.fastmap['a']);
        regfree(&regex);
    }
}

static int search_translated(const char *pattern, const char *text, int (*translation)(int), int range) {
    regex_t regex = {0};
    int len = (int)strlen(text), start;
    regex.translate = allocate(256);
    regex.fastmap = allocate(256);
    for (int byte = 0; byte < 256; byte++) {
        regex.translate[byte] = (unsigned char)translation(byte);
    }
    CHECK(re_compile_pattern(pattern, strlen(pattern), &regex) == NULL);
    start = (int)re_search(&regex, text, len, range < 0 ? len : 0, range * len, NULL);
    regfree(&regex);
    return start;
}

static void translation(void) {
    char text[3001] = "";
    CHECK(search_translated("Ab[C-E]", "..aBd", tolower, 1) == 2);
    CHECK(search_translated("[[:upper:]]+\\W[]X[:digit:]]", "1ab-x", tolower, 1) == 1);
    CHECK(search_translated("[^[:lower:]]\\w", "ab-c", toupper, 1) == 2);
    memset(text, '-', 3000);
    memcpy(text + 1500, "abAB", 4);
    CHECK(search_translated("(aB)\\1-*$", text, toupper, 1) == 1500);
    CHECK(search_translated("aB-*$", text, tolower, -1) == 1502);
}

#ifndef ORBIT_REGEX_H
/* glibc searches a text with a surrogate, by the syntax and locale of the time of compiling. */
static void a_late_change_of_syntax(void) {
    regex_t regex;
    CHECK(setlocale(LC_ALL, "C.UTF-8") != NULL && compile(&regex, "(.)b") == NULL);
    re_set_syntax(RE_SYNTAX_EMACS);
    CHECK(re_match(&regex, "\xed\xa0\x80" "b", 4, 0, NULL) == 4);
    CHECK(re_set_syntax(RE_SYNTAX_POSIX_EXTENDED) == RE_SYNTAX_EMACS);
    regfree(&regex);
    setlocale(LC_ALL, "C");
}
#endif

static void the_two_interfaces_mix(int first_group_end) {
    regex_t regex;
    regmatch_t spans[2];
    struct re_registers regs;
    /* Only the GNU dialect takes this. */
    CHECK(regcomp(&regex, "\\d+?", REG_EXTENDED) == 0 && re_match(&regex, "dd", 2, 0, NULL) == 2);
    regfree(&regex);
    CHECK(regcomp(&regex, "(a|ab)(c|bcd)(d*)", REG_EXTENDED) == 0 && regex.fastmap['a']);
    CHECK(re_search(&regex, "abcd", 4, 0, 4, &regs) == 0 && is(&regs, 1, 0, first_group_end));
    free_registers(&regs);
    regfree(&regex);
    CHECK(compile(&regex, "(a|ab)(c|bcd)(d*)") == NULL);
    CHECK(regexec(&regex, "abcd", 2, spans, 0) == 0 && spans[1].rm_eo == first_group_end);
    regfree(&regex);
}

int main(int argc, char **argv) {
    (void)argv;
    syntax_and_messages();
    registers();
    ranges_and_two_strings();
    fields_that_callers_set();
    can_be_null();
    translation();
#ifndef ORBIT_REGEX_H
    a_late_change_of_syntax();
#endif
    the_two_interfaces_mix(argc > 1 ? 2 : 1);
    return 0;
}
