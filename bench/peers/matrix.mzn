% The incidence matrix of a design, with rows and columns in descending lexicographic order.
int: v;
int: k;
int: lambda;
int: r = lambda * (v - 1) div (k - 1);
int: b = v * r div k;

% Gecode's own propagator. Debian's MiniZinc would decompose lex_lesseq instead of calling it.
predicate array_bool_lq(array [int] of var bool: x, array [int] of var bool: y);

array [1..v, 1..b] of var bool: x;

constraint forall (i in 1..v) (sum (row(x, i)) = r);
constraint forall (j in 1..b) (sum (col(x, j)) = k);
constraint forall (h, i in 1..v where h < i) (sum (j in 1..b) (x[h, j] /\ x[i, j]) = lambda);
constraint forall (i in 2..v) (array_bool_lq(row(x, i), row(x, i - 1)));
constraint forall (j in 2..b) (array_bool_lq(col(x, j), col(x, j - 1)));

solve :: bool_search(array1d(x), input_order, indomain_max) satisfy;
