/* racesat's implementation of IPASIR, the standard C interface of incremental SAT solvers.
 *
 * A literal is a DIMACS number whose variable is at most 2^28. Solvers are independent of each other. Each may be
 * used by one thread at a time, and not from its own callbacks. A solver that has been given a literal out of range,
 * or has met an internal error, answers 0 from then on. */

#ifndef RACESAT_IPASIR_H
#define RACESAT_IPASIR_H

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

#ifdef __cplusplus
}
#endif

#endif
