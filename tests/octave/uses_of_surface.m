function jobs = uses_of_surface(surface, other)
% Each call that takes a surface as an argument, for one of 192 nodes. The other surface is a sound one.
one = ones(192, 1);
jobs = {@() zetatrap.Operator(surface, 'dlp'), @() zetatrap.Solution(surface, 'interior_dirichlet', one), ...
        @() zetatrap.potential(surface, 'dlp', one, [9; 0; 0]), @() zetatrap.estimate(surface, 'dlp', one), ...
        @() zetatrap.Solver(surface, 'interior_dirichlet'), @() other.join(surface)};
end
