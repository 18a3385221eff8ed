function check_sums()
% The option 'sum' reaches operators, potentials and the solver.
torus = zetatrap.Surface(ring(24, 16));
density = torus.points(1, :);
direct = results(torus, density, 'direct');
near(results(torus, density, 'tree'), direct, 1e-4);
near(results(torus, density, 'Automatic'), direct, 1e-4);
for value = {'fmm', 3, []}
    refused(@() zetatrap.Operator(torus, 'dlp', 'sum', value{1}), 'unsupported', 'automatic, direct, tree');
end
end

function found = results(torus, density, sum)
options = {'sum', sum, 'tolerance', 1e-4};
found = [zetatrap.Operator(torus, 'dlp', options{:}) * density
         zetatrap.potential(torus, 'slp', density, [9; 0; 0], options{:})
         zetatrap.Solution(torus, 'exterior_dirichlet', density, options{:}).evaluate([9; 0; 0])];
end
