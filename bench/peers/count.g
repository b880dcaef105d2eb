# Counts the 2-(v,k,lambda) designs up to isomorphism, and prints the count and the nanoseconds.
# The line before that tells the harness that start-up is over.
LoadPackage("design", false);;

CountDesigns := function(v, k, lambda)
  local start, designs;
  Print("ready\n");
  start := NanosecondsSinceEpoch();
  designs := BlockDesigns(rec(v := v, blockSizes := [k], isoLevel := 2,
                              tSubsetStructure := rec(t := 2, lambdas := [lambda])));
  Print(Length(designs), " ", NanosecondsSinceEpoch() - start, "\n");
end;;
