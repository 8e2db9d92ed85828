/* What a program does around its regular expressions: it forks, loads libraries, frees memory.
 * Each test passes on glibc, and must pass under the preload.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <locale.h>
#include <malloc.h>
#include <pthread.h>
#include <regex.h>
#include <semaphore.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

/* Found only by this program's run path, which the loader goes by only if it sees us as the caller. */
#define PLUGIN "libplugin.so"

/* Only glibc can search a text with a surrogate, so the preload must then have it compile. */
static const char SURROGATE[] = "\xed\xa0\x80" "bb";

static void compile_and_search(const char *pattern, const char *text) {
    regex_t regex = {0};
    int len = (int)strlen(text);
    CHECK(re_compile_pattern(pattern, strlen(pattern), &regex) == NULL);
    CHECK(re_search(&regex, text, len, 0, len, NULL) >= 0);
    regfree(&regex);
}

static void use_all_shared_tables(void) {
    regex_t regex;
    CHECK(regcomp(&regex, "([[:alpha:]])\\1[a-z]", REG_EXTENDED | REG_ICASE) == 0);
    CHECK(regexec(&regex, "\xc3\xa9\xc3\x89x", 0, NULL, 0) == 0);
    regfree(&regex);
}

static void expect_success(pid_t child) {
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void in_a_child(void (*work)(void)) {
    pid_t child = fork();
    if (child == 0) {
        alarm(20);
        work();
        _exit(0);
    }
    expect_success(child);
}

static void start_thread(void *(*work)(void *), void *argument) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, work, argument) == 0);
}

static void *keep_searching(void *regexes) {
    for (regex_t *regex = regexes; regex->buffer != NULL; regex++) {
        CHECK(re_search(regex, SURROGATE, 5, 0, 5, NULL) >= 0);
        regfree(regex);
        compile_and_search("b+", "bb");
    }
    for (;;) {
        compile_and_search("b+", "bb");
    }
    return NULL;
}

static void see_the_programs_syntax(void) {
    /* The second is a pattern that the preload leaves to glibc. */
    compile_and_search("^(b){2}", "bb");
    compile_and_search("^(b){2}|\xff", "bb");
    CHECK(re_set_syntax(RE_SYNTAX_EGREP) == RE_SYNTAX_EGREP);
}

/* Another thread searches with patterns of an earlier syntax, which nobody else must see. */
static void fork_while_compiling(void) {
    static regex_t regexes[3001];
    CHECK(setlocale(LC_ALL, "C.UTF-8") != NULL);
    re_set_syntax(RE_SYNTAX_GREP);
    for (size_t index = 0; index + 1 < COUNT(regexes); index++) {
        CHECK(re_compile_pattern("b\\{1,40\\}", 9, &regexes[index]) == NULL);
    }
    re_set_syntax(RE_SYNTAX_EGREP);
    start_thread(keep_searching, regexes);
    for (int round = 0; round < 150; round++) {
        in_a_child(see_the_programs_syntax);
        see_the_programs_syntax();
    }
}

/* A thread can be made to stop inside its nth call of malloc, so that a fork finds it there. */
void *__libc_malloc(size_t size);
static __thread long calls_before_pause = -1;
static sem_t has_paused;
static volatile int has_finished;

void *malloc(size_t size) {
    if (calls_before_pause >= 0 && calls_before_pause-- == 0) {
        sem_post(&has_paused);
        pause();
    }
    return __libc_malloc(size);
}

static void *pause_in_first_use(void *calls) {
    calls_before_pause = *(long *)calls;
    use_all_shared_tables();
    calls_before_pause = -1;
    has_finished = 1;
    sem_post(&has_paused);
    return NULL;
}

static void fork_during_first_use(void) {
    int status = 0;
    CHECK(setlocale(LC_ALL, "en_US.UTF-8") != NULL && mblen("\xc3\xa9", 2) == 2);
    for (long calls = 0; status == 0; calls++) {
        pid_t fresh = fork();
        if (fresh == 0) {
            sem_init(&has_paused, 0, 0);
            start_thread(pause_in_first_use, &calls);
            sem_wait(&has_paused);
            in_a_child(use_all_shared_tables);
            _exit(has_finished ? 2 : 0);
        }
        CHECK(waitpid(fresh, &status, 0) == fresh);
    }
    CHECK(WIFEXITED(status) && WEXITSTATUS(status) == 2);
}

static sem_t is_loading, has_searched;
static int waits_while_loading;

/* The plugin's constructor calls this, with the loader's lock held. */
void while_loading(void) {
    if (waits_while_loading) {
        sem_post(&is_loading);
        sem_wait(&has_searched);
        compile_and_search("b*", "abb");
    }
}

static void *load_plugin(void *unused) {
    (void)unused;
    return dlopen(PLUGIN, RTLD_NOW);
}

static void first_call_while_loading(void) {
    pthread_t thread;
    void *plugin;
    waits_while_loading = 1;
    CHECK(sem_init(&is_loading, 0, 0) == 0 && sem_init(&has_searched, 0, 0) == 0);
    CHECK(pthread_create(&thread, NULL, load_plugin, NULL) == 0 && sem_wait(&is_loading) == 0);
    compile_and_search("b*", "abb");
    sem_post(&has_searched);
    CHECK(pthread_join(thread, &plugin) == 0 && plugin != NULL);
}

static void pending_errors(void) {
    CHECK(dlerror() == NULL && dlopen("no-such-library.so", RTLD_NOW) == NULL);
    errno = EDOM;
    compile_and_search("b*", "abb");
    CHECK(errno == EDOM);
    const char *message = dlerror();
    CHECK(message != NULL && strstr(message, "no-such-library") != NULL);
}

static void deep_binding(void) {
    regex_t before[3] = {{0}}, after, theirs;
    int (*compile)(regex_t *, const char *), (*search)(regex_t *, const char *);
    void (*release)(regex_t *);
    CHECK(regcomp(&before[0], "b+", REG_EXTENDED) == 0 && regcomp(&before[1], "c", 0) == 0);
    CHECK(re_compile_pattern("\\(b\\)\\1", 7, &before[2]) == NULL);
    regfree(&before[1]);
    re_set_syntax(RE_SYNTAX_EGREP);

    void *plugin = dlopen(PLUGIN, RTLD_NOW | RTLD_DEEPBIND);
    CHECK(plugin != NULL);
    *(void **)&compile = dlsym(plugin, "plugin_compile");
    *(void **)&search = dlsym(plugin, "plugin_search");
    *(void **)&release = dlsym(plugin, "plugin_free");
    CHECK(regcomp(&after, "b+", REG_EXTENDED) == 0 && compile(&theirs, "b+") == 0);
    regex_t *all[] = {&before[0], &before[2], &after, &theirs};
    for (size_t index = 0; index < COUNT(all); index++) {
        CHECK(search(all[index], "abb") == 1 && search(all[index], "a") == -1);
        CHECK(regexec(all[index], "abb", 0, NULL, 0) == 0);
        (index % 2 == 0 ? release : regfree)(all[index]);
    }
}

static void *search_and_fail(void *regex) {
    char *text = random_letters(100000);
    CHECK(regexec(regex, text, 0, NULL, 0) == REG_NOMATCH);
    free(text);
    return NULL;
}

/* The caches are those of other threads, which the thread that frees cannot see. */
static void memory_after_regfree(void) {
    for (int count = 0; count < 16; count++) {
        char pattern[40];
        regex_t regex;
        pthread_t thread;
        snprintf(pattern, sizeof pattern, "^[ab]*a[ab]{12}([^ab]{%d})", count + 1);
        CHECK(regcomp(&regex, pattern, REG_EXTENDED) == 0);
        CHECK(pthread_create(&thread, NULL, search_and_fail, &regex) == 0);
        CHECK(pthread_join(thread, NULL) == 0);
        regfree(&regex);
        struct mallinfo2 heap = mallinfo2();
        CHECK(heap.uordblks + heap.hblkhd < 5 << 20);
    }
}

int main(int argc, char **argv) {
    const struct test tests[] = {
        {"fork-while-compiling", fork_while_compiling},
        {"fork-during-first-use", fork_during_first_use},
        {"first-call-while-loading", first_call_while_loading},
        {"pending-errors", pending_errors},
        {"deep-binding", deep_binding},
        {"memory-after-regfree", memory_after_regfree},
    };
    alarm(120);
    return run_named(tests, COUNT(tests), argc, argv);
}
