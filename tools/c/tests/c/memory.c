/* Running out of memory gives the right answer or REG_ESPACE, and leaves the pattern usable.
 * Built against either form's <regex.h>. It replaces glibc's malloc with one that can fail.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <locale.h>
#include <malloc.h>
#include <regex.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

/* The calls that succeed, and how many then fail. */
static long successes, failures;

static int fails(void) {
    if (failures == 0 || successes-- > 0) {
        return 0;
    }
    failures--;
    errno = ENOMEM;
    return 1;
}

void *malloc(size_t size) {
    return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    return fails() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *block, size_t size) {
    return fails() ? NULL : __libc_realloc(block, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = fails() ? NULL : __libc_memalign(alignment, size);
    return *block == NULL ? ENOMEM : 0;
}

/* The text is `letters` random letters and a suffix, and the pattern's group 1 ends `from_end`
 * bytes before its end. */
struct job {
    const char *pattern;
    size_t letters;
    const char *suffix;
    regoff_t from_end;
};

static char *text_of(struct job job) {
    char *text = random_letters(job.letters + strlen(job.suffix));
    strcpy(text + job.letters, job.suffix);
    return text;
}

/* Returns whether it got answers. While malloc fails, there can be no registers. */
static int search(regex_t *regex, struct job job, const char *text) {
    const regoff_t len = (regoff_t)strlen(text);
    regmatch_t spans[2];
    struct re_registers regs = {0, NULL, NULL};
    int code = regexec(regex, text, 2, spans, 0);
    CHECK(code == REG_ESPACE || (code == 0 && spans[1].rm_eo == len - job.from_end));
    regex->regs_allocated = REGS_UNALLOCATED;
    regoff_t start = re_search(regex, text, len, 0, len, &regs);
    CHECK(start == -2 || (start >= 0 && regs.end[1] == len - job.from_end));
    free(regs.start);
    free(regs.end);
    return code == 0 && (start >= 0 || failures > 0);
}

/* Each trial is a child, so that the process's own tables are built while memory is short too. */
static int status_of_child(pid_t child, struct job job, long trial) {
    int status;
    CHECK(waitpid(child, &status, 0) == child);
    if (!WIFEXITED(status) || WEXITSTATUS(status) == EXIT_FAILURE) {
        fprintf(stderr, "%.60s: trial %ld ended with status %#x\n", job.pattern, trial, status);
        exit(EXIT_FAILURE);
    }
    return WEXITSTATUS(status);
}

enum { UNDISTURBED = 0, CARRIED_ON = 2, REFUSED = 3 };

static int with_failures(struct job job, const char *text, long first, long count) {
    regex_t regex;
    successes = first, failures = count;
    int code = regcomp(&regex, job.pattern, REG_EXTENDED);
    int answered = code == 0 && search(&regex, job, text), has_failed = failures < count;
    failures = 0;
    CHECK(code == 0 || (code == REG_ESPACE && regcomp(&regex, job.pattern, REG_EXTENDED) == 0));
    CHECK(search(&regex, job, text));
    failures = count;
    regfree(&regex);
    return !has_failed ? UNDISTURBED : answered ? CARRIED_ON : REFUSED;
}

static void each_call_in_turn(long count) {
    const struct job jobs[] = {
        {"(a|ab)(c|bcd)(d*)$", 0, "abcd", 2},
        {"([[:alpha:]]+) [^ ]+$", 700, "\xc3\xa9 \xe4\xb8\xad", 4},
        {"([ab]*a[ab]{9})c", 1500, "abbbbbbbbbc", 1},
        {"(c+)(a|ab)*-\\1$", 600, "ccab-cc", 5},
    };
    long carried_on = 0;
    CHECK(setlocale(LC_ALL, "C.UTF-8") != NULL);
    /* glibc loads the locale's converter at its first use, and cannot report a failure. */
    CHECK(mblen("\xc3\xa9", 2) == 2);
    for (size_t index = 0; index < COUNT(jobs); index++) {
        char *text = text_of(jobs[index]);
        int outcome = REFUSED;
        /* Past the first thousand, the calls are for one more state after another. */
        for (long first = 0; outcome != UNDISTURBED; first += 1 + first / 1000 * 20) {
            pid_t child = fork();
            if (child == 0) {
                _exit(with_failures(jobs[index], text, first, count));
            }
            outcome = status_of_child(child, jobs[index], first);
            carried_on += outcome == CARRIED_ON;
        }
        free(text);
    }
    CHECK(carried_on > 100);
}

static void one_failure(void) {
    each_call_in_turn(1);
}

static void lasting_failure(void) {
    each_call_in_turn(1L << 30);
}

static int with_room(struct job job, const char *text, rlim_t room) {
    regex_t regex;
    unsigned long pages = 0;
    FILE *sizes = fopen("/proc/self/statm", "r");
    CHECK(sizes != NULL && fscanf(sizes, "%lu", &pages) == 1);
    fclose(sizes);
    struct rlimit limit = {pages * (rlim_t)sysconf(_SC_PAGESIZE) + room, RLIM_INFINITY};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
    int code = regcomp(&regex, job.pattern, REG_EXTENDED);
    CHECK(code == 0 || code == REG_ESPACE);
    return code == 0 && search(&regex, job, text) ? CARRIED_ON : REFUSED;
}

/* The kernel has nothing to give either, so the library has only its reserve. */
static void little_address_space(void) {
    const struct job jobs[] = {
        {"([ab]*a[ab]{15})c", 60000, "abbbbbbbbbbbbbbbc", 1},
        {"^(a|b)*a((a|b){12})(a|b)c", 30000, "aabbbbbbbbbbbbbc", 15},
        {"^(a|b|ab|ba)*(c)\\2", 60000, "cc", 2},
        {"(c)(d{1,100}){1,200}$", 1000, "cddd", 3},
    };
    for (size_t index = 0; index < COUNT(jobs); index++) {
        char *text = text_of(jobs[index]);
        int outcome = REFUSED;
        for (rlim_t room = 0; room < 100 << 20; room = room * 2 + (100 << 10)) {
            pid_t child = fork();
            if (child == 0) {
                _exit(with_room(jobs[index], text, room));
            }
            outcome = status_of_child(child, jobs[index], (long)room);
        }
        CHECK(outcome == CARRIED_ON);
        free(text);
    }
}

/* Patterns that were compiled on the reserve use it up, and freeing them brings it back. */
static void many_patterns(void) {
    static regex_t regexes[3000];
    const struct job job = {"([a-z]+)=(.*)$", 0, "key=value", 6};
    size_t count = 0;
    for (size_t index = 0; index < COUNT(regexes); index++) {
        CHECK(regcomp(&regexes[index], job.pattern, REG_EXTENDED) == 0);
    }
    failures = 1L << 30;
    while (count < COUNT(regexes) && regexec(&regexes[count], job.suffix, 0, NULL, 0) == 0) {
        count++;
    }
    CHECK(count > 10 && count < COUNT(regexes));
    CHECK(regexec(&regexes[count], job.suffix, 0, NULL, 0) == REG_ESPACE);
    for (size_t index = 0; index < count; index++) {
        regfree(&regexes[index]);
    }
    CHECK(regexec(&regexes[count], job.suffix, 0, NULL, 0) == 0);
    failures = 0;
}

int main(int argc, char **argv) {
    const struct test tests[] = {
        {"one-failure", one_failure},
        {"lasting-failure", lasting_failure},
        {"little-address-space", little_address_space},
        {"many-patterns", many_patterns},
    };
    return run_named(tests, COUNT(tests), argc, argv);
}
