/* racesat's implementation of IPASIR, the standard C interface of incremental SAT solvers.
 *
 * A literal is a DIMACS number whose variable is at most 2^28. Solvers are independent of each other. Each may be
 * used by one thread at a time, and not from its own callbacks. A solver that has been given a literal out of range,
 * or has met an internal error, answers 0 from then on. */

#ifndef RACESAT_IPASIR_H
#define RACESAT_IPASIR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The solver's name and version, in static storage. */
const char *ipasir_signature(void);

/* A new solver with no clauses. */
void *ipasir_init(void);

/* Frees a solver. NULL is ignored. */
void ipasir_release(void *solver);

/* Appends a literal to the clause in the making. 0 ends the clause and adds it for good. */
void ipasir_add(void *solver, int32_t lit_or_zero);

/* Makes a literal true for the next ipasir_solve only. */
void ipasir_assume(void *solver, int32_t lit);

/* 10 if the clauses and assumptions have a model, 20 if they have none, and 0 if the search was terminated. */
int ipasir_solve(void *solver);

/* After the answer 10: lit if it is true in the model, and -lit if it is false. After any other answer: 0. */
int32_t ipasir_val(void *solver, int32_t lit);

/* After the answer 20: 1 if lit is among the assumptions that the refutation used. Otherwise 0. */
int ipasir_failed(void *solver, int32_t lit);

/* Has terminate(data) called about every millisecond of search, which stops unless it returns 0. NULL removes it. */
void ipasir_set_terminate(void *solver, void *data, int (*terminate)(void *data));

/* Has learn(data, clause) called with learned clauses of up to max_length literals. The clause ends with 0, and is
 * valid only during the call. NULL removes the callback. */
void ipasir_set_learn(void *solver, void *data, int max_length, void (*learn)(void *data, int32_t *clause));

/* The rest is racesat's own, and no part of IPASIR. */

/* The variable after the highest one named so far. */
int32_t racesat_new_variable(void *solver);

/* As ipasir_add, but the clause holds for the next ipasir_solve only. */
void racesat_constrain(void *solver, int32_t lit_or_zero);

/* Keeps the variable of lit from elimination, until it has been melted as often. No answer depends on that. */
void racesat_freeze(void *solver, int32_t lit);
void racesat_melt(void *solver, int32_t lit);

/* 1 if lit is known to be true in every model, -1 if false, and otherwise 0. After new clauses, it ends the model. */
int racesat_fixed(void *solver, int32_t lit);

/* Makes searches try false first for every variable if value is 0, and otherwise true. It ends the model. */
void racesat_set_default_phase(void *solver, int value);

/* After the answer 20: shrinks what ipasir_failed reports until nothing can be left out. 0 if terminated before that. */
int racesat_minimise_failed(void *solver);

/* Requires an odd number of the literals to be true. */
void racesat_add_xor(void *solver, const int32_t *lits, size_t length);

/* Requires the weights of the true literals to add up to at least bound. With NULL for the weights, each is 1. */
void racesat_add_at_least(void *solver, int64_t bound, const int32_t *lits, const int32_t *weights, size_t length);

/* Constraints of your own, after IPASIR-UP. Each callback gets data, and may be NULL. Only observed variables may be
 * named. A clause ends with 0, and must stay valid until the next callback. */
typedef struct racesat_propagator {
    void *data;
    /* lit has become true at the current level. What is assigned at level 0 stays for good. */
    void (*notify_assignment)(void *data, int32_t lit, int is_decision);
    void (*notify_new_level)(void *data);
    /* The levels above this one are undone. */
    void (*notify_backtrack)(void *data, size_t level);
    /* A literal that follows from the assignment, or 0. A false one is a conflict. */
    int32_t (*propagate)(void *data);
    /* The clause behind such a literal: lit, and literals that were false when it was given. */
    const int32_t *(*reason)(void *data, int32_t lit);
    /* Any clause, or NULL. Setting *is_forgettable lets the solver delete it later. */
    const int32_t *(*add_clause)(void *data, int *is_forgettable);
    /* A further variable to observe, or 0. It is asked after propagate and add_clause, whose answer may name it. */
    int32_t (*observe)(void *data);
    /* The next decision, or 0. */
    int32_t (*decide)(void *data);
    /* 0 refuses the model, and then a clause, a false literal or a new variable must follow. */
    int (*check_model)(void *data, const int32_t *model, size_t length);
} racesat_propagator;

/* Replaces the propagator by a copy of this one, which observes nothing yet. NULL just removes it. It ends the model. */
void racesat_connect(void *solver, const racesat_propagator *propagator);

/* Lets the propagator hear of the variable of lit, and undoes that. Both end the model. */
void racesat_observe(void *solver, int32_t lit);
void racesat_ignore(void *solver, int32_t lit);

/* How a propagator has broken its contract, or NULL. After that the solver answers 0 for good. The text is valid until the
 * next call. */
const char *racesat_propagator_error(void *solver);

#ifdef __cplusplus
}
#endif

#endif
