/* Two incremental workloads for any IPASIR solver. scripts/incremental.sh builds and times them.
 *
 *   incremental bmc SIZE        a bounded model check of two queues with SIZE slots, unrolled step by step
 *   incremental backbone SEED   the backbone of a random circuit with some gates pinned, one call a candidate
 *
 * Each prints its result, which no solver may change, then its calls and its processor time. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "ipasir.h"

enum { YES = 1, NO = -1 };

static void *solver;
static int32_t variables = YES;
static long calls;

/* Adds a clause of up to three literals; 0 stands for none. */
static void clause(int32_t a, int32_t b, int32_t c) {
    ipasir_add(solver, a);
    if (b) ipasir_add(solver, b);
    if (c) ipasir_add(solver, c);
    ipasir_add(solver, 0);
}

static int can_hold(int32_t lit) {
    calls++;
    ipasir_assume(solver, lit);
    int answer = ipasir_solve(solver);
    if (answer != 10 && answer != 20) abort();
    return answer == 10;
}

static int32_t input(void) { return ++variables; }

static int32_t both(int32_t a, int32_t b) {
    int32_t out = input();
    clause(-out, a, 0);
    clause(-out, b, 0);
    clause(out, -a, -b);
    return out;
}

static int32_t either(int32_t a, int32_t b) { return -both(-a, -b); }

static int32_t choose(int32_t condition, int32_t then, int32_t otherwise) {
    int32_t out = input();
    clause(-condition, -then, out);
    clause(-condition, then, -out);
    clause(condition, -otherwise, out);
    clause(condition, otherwise, -out);
    return out;
}

static int32_t differ(int32_t a, int32_t b) { return choose(a, -b, b); }

/* ---- Bounded model checking: a shift register and a ring buffer must behave as the same queue. ---- */

enum { MOST_SLOTS = 32, WORD = 2, STEPS = 17 };

/* Counters and positions are one-hot. */
struct queues {
    int32_t fill[MOST_SLOTS + 1], shifted[MOST_SLOTS][WORD];
    int32_t head[MOST_SLOTS], tail[MOST_SLOTS], ring[MOST_SLOTS][WORD];
};

/* The state after a step that may push a word or pop one. */
static struct queues advance(const struct queues *now, int slots) {
    struct queues next;
    int32_t push = both(input(), -now->fill[slots]);
    int32_t pop = both(both(input(), -push), -now->fill[0]);
    for (int count = 0; count <= slots; count++) {
        int32_t unless_pushed = choose(pop, count < slots ? now->fill[count + 1] : NO, now->fill[count]);
        next.fill[count] = choose(push, count > 0 ? now->fill[count - 1] : NO, unless_pushed);
    }
    int32_t word[WORD];
    for (int bit = 0; bit < WORD; bit++) word[bit] = input();
    for (int slot = 0; slot < slots; slot++) {
        int before = (slot + slots - 1) % slots;
        next.head[slot] = choose(pop, now->head[before], now->head[slot]);
        next.tail[slot] = choose(push, now->tail[before], now->tail[slot]);
        int32_t stores = both(push, now->tail[slot]);
        for (int bit = 0; bit < WORD; bit++) {
            next.shifted[slot][bit] = choose(push, slot > 0 ? now->shifted[before][bit] : word[bit], now->shifted[slot][bit]);
            next.ring[slot][bit] = choose(stores, word[bit], now->ring[slot][bit]);
        }
    }
    return next;
}

/* Whether the queues are not empty and show different words at the front. */
static int32_t disagree(const struct queues *now, int slots) {
    int32_t any = NO;
    for (int bit = 0; bit < WORD; bit++) {
        int32_t of_shifted = NO, of_ring = NO;
        for (int slot = 0; slot < slots; slot++) {
            of_shifted = either(of_shifted, both(now->fill[slot + 1], now->shifted[slot][bit]));
            of_ring = either(of_ring, both(now->head[slot], now->ring[slot][bit]));
        }
        any = either(any, differ(of_shifted, of_ring));
    }
    return both(any, -now->fill[0]);
}

/* Counts the steps at which the queues are shown to agree, plus those at which they can be full. */
static long check_queues(int slots) {
    struct queues now;
    now.fill[slots] = NO;
    for (int slot = 0; slot < slots; slot++) {
        now.fill[slot] = now.head[slot] = now.tail[slot] = slot == 0 ? YES : NO;
        for (int bit = 0; bit < WORD; bit++) {
            now.shifted[slot][bit] = input();
            now.ring[slot][bit] = input();
        }
    }
    long result = 0;
    for (int step = 0; step < STEPS; step++) {
        now = advance(&now, slots);
        int32_t bad = disagree(&now, slots);
        if (can_hold(bad)) break;
        clause(-bad, 0, 0);
        result += 1 + can_hold(now.fill[slots]);
    }
    return result;
}

/* ---- Backbone: the literals that are true in every model. ---- */

enum { SIGNALS = 16000, REACH = 40, INPUT_RARITY = 5, PIN_RARITY = 8 };

static uint64_t random_state;

static int32_t below(int32_t bound) {
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (int32_t)((random_state >> 33) % (uint64_t)bound);
}

static int32_t recent_signal(void) {
    int32_t signal = variables - below(REACH);
    return below(2) ? signal : -signal;
}

/* For each variable, its true literal in one model. */
static int32_t known[SIGNALS + 1];

static int holds(int32_t lit) { return known[abs(lit)] == lit; }

/* Builds a circuit, simulates it on random inputs, and pins some gates to the values that they took. */
static void plant_circuit(void) {
    while (variables < SIGNALS) {
        int value = below(2);
        if (variables <= REACH || below(INPUT_RARITY) == 0) {
            input();
            known[variables] = value ? variables : -variables;
            continue;
        }
        int32_t a = recent_signal(), b = recent_signal(), c = recent_signal();
        switch (below(3)) {
        case 0: both(a, b), value = holds(a) && holds(b); break;
        case 1: differ(a, b), value = holds(a) != holds(b); break;
        default: choose(a, b, c), value = holds(holds(a) ? b : c);
        }
        known[variables] = value ? variables : -variables;
        if (below(PIN_RARITY) == 0) clause(known[variables], 0, 0);
    }
}

/* Counts the backbone. Each model strikes out the candidates that it contradicts. */
static long find_backbone(int seed) {
    random_state = (uint64_t)seed;
    plant_circuit();
    if (!can_hold(YES)) abort();
    for (int32_t variable = 1; variable <= variables; variable++) known[variable] = ipasir_val(solver, variable);
    long size = 0;
    for (int32_t variable = 1; variable <= variables; variable++) {
        if (!known[variable]) continue;
        if (can_hold(-known[variable])) {
            for (int32_t later = variable; later <= variables; later++)
                if (known[later] && ipasir_val(solver, later) != known[later]) known[later] = 0;
        } else {
            clause(known[variable], 0, 0);
            size++;
        }
    }
    return size;
}

int main(int argc, char **argv) {
    int number = argc == 3 ? atoi(argv[2]) : 0;
    int is_bmc = number >= 1 && number <= MOST_SLOTS && strcmp(argv[1], "bmc") == 0;
    if (!is_bmc && (argc != 3 || strcmp(argv[1], "backbone") != 0)) {
        fprintf(stderr, "usage: incremental bmc SIZE (1 to %d) | incremental backbone SEED\n", MOST_SLOTS);
        return 1;
    }
    solver = ipasir_init();
    clause(YES, 0, 0);
    long result = is_bmc ? check_queues(number) : find_backbone(number);
    ipasir_release(solver);
    printf("%ld %ld %.3f\n", result, calls, (double)clock() / CLOCKS_PER_SEC);
    return 0;
}
