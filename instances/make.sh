#!/bin/sh
# Writes every formula of this folder again. usage: make.sh [RACESAT]
set -eu
racesat=${1:-racesat}
folder=$(dirname "$0")

# usage: pigeons HOLES
pigeons() {
    awk -v holes="$1" 'BEGIN {
        pigeons = holes + 1
        print "c " pigeons " pigeons in " holes " holes; variable " holes " * (p - 1) + h puts pigeon p into hole h"
        print "p cnf", pigeons * holes, pigeons + holes * pigeons * holes / 2
        for (p = 0; p < pigeons; p++) {
            for (h = 1; h <= holes; h++) printf "%d ", holes * p + h
            print 0
        }
        for (h = 1; h <= holes; h++)
            for (p = 0; p < pigeons; p++)
                for (q = p + 1; q < pigeons; q++) print -(holes * p + h), -(holes * q + h), 0
    }'
}

# usage: queens N
queens() {
    awk -v n="$1" 'BEGIN {
        for (row = 0; row < n; row++) {
            for (column = 1; column <= n; column++) clauses = clauses (n * row + column) " "
            clauses = clauses "0\n"
        }
        for (a = 0; a < n * n; a++)
            for (b = a + 1; b < n * n; b++) {
                down = int(b / n) - int(a / n)
                across = b % n - a % n
                if (down == 0 || across == 0 || down == across || down == -across) {
                    clauses = clauses "-" (a + 1) " -" (b + 1) " 0\n"
                    attacks++
                }
            }
        print "c " n " queens; variable " n " * (r - 1) + c puts a queen into row r, column c"
        print "p cnf", n * n, n + attacks
        printf "%s", clauses
    }'
}

"$racesat" generate --vars 20 --ratio 4.26 --seed 2 > "$folder/random-20-sat.cnf"
"$racesat" generate --vars 250 --ratio 4.26 --seed 2 > "$folder/random-250-sat.cnf"
"$racesat" generate --vars 150 --ratio 4.26 --seed 2 > "$folder/random-150-unsat.cnf"
"$racesat" generate --vars 60 --ratio 20 --width 5 --planted --seed 1 > "$folder/planted-60-sat.cnf"
pigeons 6 > "$folder/pigeons-7-unsat.cnf"
queens 8 > "$folder/queens-8-sat.cnf"
