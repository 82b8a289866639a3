/* Uses every function of IPASIR as a C application would, and aborts on a wrong answer. */

#undef NDEBUG
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "ipasir.h"

static void add_pair(void *solver, int32_t a, int32_t b) {
    ipasir_add(solver, a);
    ipasir_add(solver, b);
    ipasir_add(solver, 0);
}

/* One pigeon more than holes, unless variable 1 is true. Pigeon p in hole h is variable 2 + p * holes + h. */
static void *pigeonhole(int holes) {
    void *solver = ipasir_init();
    for (int pigeon = 0; pigeon <= holes; pigeon++) {
        for (int hole = 0; hole < holes; hole++) ipasir_add(solver, 2 + pigeon * holes + hole);
        ipasir_add(solver, 1);
        ipasir_add(solver, 0);
        for (int other = 0; other < pigeon; other++)
            for (int hole = 0; hole < holes; hole++)
                add_pair(solver, -(2 + pigeon * holes + hole), -(2 + other * holes + hole));
    }
    return solver;
}

static void assumptions_last_one_call(void) {
    void *solver = ipasir_init();
    assert(ipasir_solve(solver) == 10);
    add_pair(solver, -1, 2);
    add_pair(solver, -2, 3000000);
    ipasir_assume(solver, 1);
    assert(ipasir_solve(solver) == 10);
    assert(ipasir_val(solver, 2) == 2 && ipasir_val(solver, -3000000) == 3000000);

    ipasir_assume(solver, 7);
    ipasir_assume(solver, -3000000);
    ipasir_assume(solver, 1);
    assert(ipasir_solve(solver) == 20);
    assert(ipasir_failed(solver, 1) && ipasir_failed(solver, -3000000));
    assert(!ipasir_failed(solver, 7) && !ipasir_failed(solver, -1) && ipasir_val(solver, 1) == 0);

    add_pair(solver, -2, -2);
    assert(ipasir_solve(solver) == 10);
    assert(ipasir_val(solver, 1) == -1 && ipasir_val(solver, -1) == -1 && !ipasir_failed(solver, 1));
    ipasir_add(solver, 0);
    assert(ipasir_solve(solver) == 20);
    ipasir_release(solver);
}

static int count_down(void *polls_left) { return --*(int *)polls_left <= 0; }

static void a_search_can_be_terminated_and_resumed(void) {
    void *solver = pigeonhole(12);
    int polls_left = 3;
    ipasir_set_terminate(solver, &polls_left, count_down);
    ipasir_assume(solver, -1);
    assert(ipasir_solve(solver) == 0 && polls_left == 0);
    ipasir_set_terminate(solver, NULL, NULL);
    assert(ipasir_solve(solver) == 10 && ipasir_val(solver, 1) == 1 && polls_left == 0);
    ipasir_release(solver);
}

enum { HOLES = 6, LONGEST = 8 };

struct lessons {
    void *judge;
    int count;
};

/* Asks a second solver whether the learned clause follows from the formula. */
static void judge_lesson(void *data, int32_t *clause) {
    struct lessons *lessons = data;
    int length = 0;
    while (clause[length]) ipasir_assume(lessons->judge, -clause[length++]);
    assert(length <= LONGEST && ipasir_solve(lessons->judge) == 20);
    lessons->count++;
}

static void learned_clauses_follow_from_the_formula(void) {
    struct lessons lessons = {pigeonhole(HOLES), 0};
    for (int removed = 1; removed >= 0; removed--) {
        void *solver = pigeonhole(HOLES);
        ipasir_set_learn(solver, &lessons, LONGEST, judge_lesson);
        if (removed) ipasir_set_learn(solver, NULL, LONGEST, NULL);
        ipasir_assume(solver, -1);
        assert(ipasir_solve(solver) == 20 && (lessons.count == 0) == removed);
        ipasir_release(solver);
    }
    ipasir_release(lessons.judge);
}

static void a_literal_out_of_range_never_leads_to_a_verdict(void) {
    void *solver = ipasir_init();
    add_pair(solver, 1, INT32_MIN);
    assert(ipasir_solve(solver) == 0 && ipasir_val(solver, 1) == 0);
    ipasir_release(solver);
    ipasir_release(NULL);
}

static void the_extensions_work(void) {
    void *solver = ipasir_init();
    add_pair(solver, -1, -2);
    add_pair(solver, 3, 3);
    racesat_freeze(solver, 2);
    racesat_melt(solver, 2);
    assert(racesat_new_variable(solver) == 4);
    assert(racesat_fixed(solver, 3) == 1 && racesat_fixed(solver, -3) == -1 && racesat_fixed(solver, 1) == 0);

    racesat_constrain(solver, 2), racesat_constrain(solver, 0);
    ipasir_assume(solver, 4), ipasir_assume(solver, 1);
    assert(ipasir_solve(solver) == 20 && racesat_minimise_failed(solver));
    assert(ipasir_failed(solver, 1) && !ipasir_failed(solver, 4));

    racesat_set_default_phase(solver, 0);
    assert(ipasir_solve(solver) == 10);
    add_pair(solver, 1, 2);
    assert(ipasir_val(solver, 1) == -1 && ipasir_val(solver, 2) == -2 && ipasir_val(solver, 4) == -4);
    ipasir_release(solver);
}

int main(void) {
    assert(strncmp(ipasir_signature(), "racesat-", 8) == 0);
    assumptions_last_one_call();
    a_search_can_be_terminated_and_resumed();
    learned_clauses_follow_from_the_formula();
    the_extensions_work();
    a_literal_out_of_range_never_leads_to_a_verdict();
    printf("%s passes\n", ipasir_signature());
    return 0;
}
