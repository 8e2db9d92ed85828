/* A search reads no further than its answer needs. Each text here claims or seems to go on for ever,
 * and soon runs into a page that cannot be read. Built against either form's <regex.h>.
 */
#define _GNU_SOURCE
#include <locale.h>
#include <regex.h>
#include <sys/mman.h>

#include "check.h"

enum { CLAIMED = 1 << 30, SPARE = 1024, FACTOR = 16 };

/* `distance` bytes of filler on both sides of `middle`, and as much more as a search may read.
 * Returns the place of `middle`. Both ends lie against memory that faults. */
static char *guarded(const char *filler, size_t distance, const char *middle) {
    const size_t page = 1 << 16, step = strlen(filler), side = (FACTOR * distance + SPARE) / step * step;
    const size_t len = 2 * side + strlen(middle), readable = (len + page - 1) / page * page;
    static char *region;
    char *text;
    if (region != NULL) {
        munmap(region, CLAIMED);
    }
    region = mmap(NULL, CLAIMED, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(region != MAP_FAILED && mprotect(region + CLAIMED / 2, readable, PROT_READ | PROT_WRITE) == 0);
    text = region + CLAIMED / 2 + readable - len;
    for (size_t at = 0; at < side; at += step) {
        memcpy(text + at, filler, step);
        memcpy(text + side + strlen(middle) + at, filler, step);
    }
    memcpy(text + side, middle, strlen(middle));
    return text + side;
}

/* The engine may look anywhere in a text of known length, as it does for a sample of its bytes. But
 * in UTF-8 the preload must screen whatever the engine gets, and so gives it only what it needs. */
static int screens_texts(void) {
#ifdef ORBIT_REGEX_H
    return 0;
#else
    return MB_CUR_MAX > 1;
#endif
}

static void find_in_counted_text(regex_t *regex, const char *middle, regoff_t distance, regoff_t len) {
    const char *text = middle - distance;
    regmatch_t spans[1];
    struct re_registers regs = {0, NULL, NULL};
    spans[0].rm_so = 0, spans[0].rm_eo = CLAIMED / 2;
    CHECK(regexec(regex, text, 1, spans, REG_STARTEND) == 0 && spans[0].rm_so == distance);
    CHECK(re_search(regex, text, CLAIMED / 2, 0, CLAIMED / 2, &regs) == distance);
    CHECK(re_match(regex, text, CLAIMED / 2, distance, &regs) == len);
    CHECK(re_search(regex, text, CLAIMED / 2, distance + len, distance, NULL) == -1);
    /* Backwards, in a text that claims to begin far to the left as well. */
    text = middle - CLAIMED / 4;
    regoff_t start = CLAIMED / 4 + len + distance;
    CHECK(re_search(regex, text, CLAIMED / 2, start, -start, &regs) == CLAIMED / 4);
    CHECK(regs.end[0] == CLAIMED / 4 + len);
    free(regs.start);
    free(regs.end);
}

static void find(const char *pattern, const char *filler, size_t fillers) {
    const char *wanted = "<aa=aa>";
    const regoff_t distance = (regoff_t)(fillers * strlen(filler)), len = (regoff_t)strlen(wanted);
    const char *middle = guarded(filler, (size_t)distance, wanted), *text = middle - distance;
    regex_t regex;
    regmatch_t spans[2];
    CHECK(regcomp(&regex, pattern, REG_EXTENDED) == 0);
    for (size_t nmatch = 0; nmatch <= 2; nmatch++) {
        CHECK(regexec(&regex, text, nmatch, spans, 0) == 0);
        CHECK(nmatch < 1 || (spans[0].rm_so == distance && spans[0].rm_eo == distance + len));
        CHECK(nmatch < 2 || regex.re_nsub == 0 || spans[1].rm_eo == distance + 3);
    }
    if (screens_texts()) {
        find_in_counted_text(&regex, middle, distance, len);
    }
    regfree(&regex);
}

static void answer_without_a_span(const char *pattern, int cflags, int code) {
    regex_t regex;
    CHECK(regcomp(&regex, pattern, cflags) == 0);
    CHECK(regexec(&regex, guarded("x", 0, "ab\n"), 0, NULL, 0) == code);
    regfree(&regex);
}

int main(void) {
    const char *locales[] = {"C", "C.UTF-8", "en_US.UTF-8"};
    const char *patterns[] = {"<aa=aa>", "<([a-z]+)=[^>]*>", "<(a*)=\\1>", "<(a|aa)=a{1,9}>"};
    const char *fillers[] = {"x ", "\xc3\xa9\n"};
    const size_t distances[] = {0, 20, 300, 5000, 40000};
    for (size_t locale = 0; locale < COUNT(locales); locale++) {
        CHECK(setlocale(LC_ALL, locales[locale]) != NULL);
        for (size_t index = 0; index < COUNT(patterns) * COUNT(fillers) * COUNT(distances); index++) {
            size_t rest = index / COUNT(patterns);
            find(patterns[index % COUNT(patterns)], fillers[rest % 2], distances[rest / 2]);
        }
        answer_without_a_span("^b", 0, REG_NOMATCH);
        answer_without_a_span("^ab$", 0, REG_NOMATCH);
        answer_without_a_span("^ab$", REG_NEWLINE, 0);
        answer_without_a_span("a.*", REG_NOSUB, 0);
    }
    return 0;
}
