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

static void lines_are_kept(void) {
    void *solver = ipasir_init();
    const int32_t lits[] = {1, 2, 3}, weights[] = {-2, -3, -4};
    racesat_add_xor(solver, lits, 2);
    racesat_add_at_least(solver, 2, lits, NULL, 3);
    racesat_add_at_least(solver, -6, lits, weights, 3);
    assert(ipasir_solve(solver) == 10 && ipasir_val(solver, 1) == 1 && ipasir_val(solver, 3) == 3);
    ipasir_assume(solver, 2);
    assert(ipasir_solve(solver) == 20 && ipasir_failed(solver, 2));
    ipasir_release(solver);
}

/* Knows that 1 implies 2, and tells only of a model with 3 that it needs the new variable 4 and its negation. */
struct theory {
    size_t level, level_of_one;
    int one_is_true, is_due, reasons, clauses_due, wants_four, lies;
};

static void assigned(void *data, int32_t lit, int is_decision) {
    struct theory *theory = data;
    if (lit != 1) return;
    assert(is_decision == (theory->level > 0));
    theory->one_is_true = theory->is_due = 1;
    theory->level_of_one = theory->level;
}

static void deepened(void *data) { ((struct theory *)data)->level++; }

static void backtracked(void *data, size_t level) {
    struct theory *theory = data;
    theory->level = level;
    if (level < theory->level_of_one) theory->one_is_true = theory->is_due = 0;
}

static int32_t implied(void *data) {
    struct theory *theory = data;
    int32_t lit = theory->is_due ? 2 : 0;
    theory->is_due = 0;
    return lit;
}

static const int32_t *reason(void *data, int32_t lit) {
    static const int32_t clause[] = {2, -1, 0};
    struct theory *theory = data;
    assert(lit == 2 && theory->one_is_true);
    theory->reasons++;
    return theory->lies ? NULL : clause;
}

static const int32_t *next_clause(void *data, int *is_forgettable) {
    static const int32_t clauses[][3] = {{-3, 4, 0}, {-3, -4, 0}};
    struct theory *theory = data;
    *is_forgettable = 0;
    theory->wants_four = theory->clauses_due == 2;
    return theory->clauses_due ? clauses[--theory->clauses_due] : NULL;
}

static int32_t next_variable(void *data) {
    struct theory *theory = data;
    return theory->wants_four ? (theory->wants_four = 0, 4) : 0;
}

static int accepts(void *data, const int32_t *model, size_t length) {
    assert(length >= 3);
    ((struct theory *)data)->clauses_due = model[2] == 3 ? 2 : 0;
    return model[2] != 3;
}

static void a_propagator_takes_part(void) {
    for (int lies = 0; lies <= 1; lies++) {
        struct theory theory = {.lies = lies};
        racesat_propagator propagator = {&theory, assigned,    deepened,      backtracked, implied,
                                         reason,  next_clause, next_variable, NULL,        accepts};
        void *solver = ipasir_init();
        racesat_connect(solver, &propagator);
        for (int variable = 1; variable <= 3; variable++) racesat_observe(solver, variable);
        ipasir_assume(solver, 3), ipasir_assume(solver, -1);
        assert(ipasir_solve(solver) == 20 && ipasir_failed(solver, 3));
        ipasir_assume(solver, 1);
        assert(ipasir_solve(solver) == 10 && ipasir_val(solver, 2) == 2 && theory.reasons == 0);
        ipasir_assume(solver, 1), ipasir_assume(solver, -2);
        assert(ipasir_solve(solver) == (lies ? 0 : 20) && theory.reasons == 1);
        const char *error = racesat_propagator_error(solver);
        assert(lies ? error && strstr(error, "reason for 2") : !error && ipasir_failed(solver, 1));
        racesat_ignore(solver, 3);
        racesat_connect(solver, NULL);
        assert(ipasir_solve(solver) == (lies ? 0 : 10));
        ipasir_release(solver);
    }
}

int main(void) {
    assert(strncmp(ipasir_signature(), "racesat-", 8) == 0);
    assumptions_last_one_call();
    a_search_can_be_terminated_and_resumed();
    learned_clauses_follow_from_the_formula();
    the_extensions_work();
    lines_are_kept();
    a_propagator_takes_part();
    a_literal_out_of_range_never_leads_to_a_verdict();
    printf("%s passes\n", ipasir_signature());
    return 0;
}
