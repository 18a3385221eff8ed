function check_transposes()
% Transposes, and products from either side, agree with the matrix.
torus = zetatrap.Surface(ring(12, 16));
views = {@(A) A, @(A) A', @(A) A.', @(A) (A')', @(A) (A.').', @(A) (A').', @(A) (A.')', @(A) ((A').')'};
for kappa = {[], 1 + 0.2i}
    A = zetatrap.Operator(torus, 'slp_gradient', 'kappa', kappa{1}, 'rows', [3, 12]);
    matrix = A.entries(1:A.rows, 1:A.columns);
    fields = @(height) sin((1:height)' * [1, 2]) + 1i * numel(kappa{1}) * cos((1:height)' * [3, 4]);
    for view = views
        B = view{1}(A);
        M = view{1}(matrix);
        assert(isequal([B.rows, B.columns], size(M)));
        assert(B * fields(B.columns), M * fields(B.columns), 1e-13);
        assert(fields(B.rows)' * B, fields(B.rows)' * M, 1e-13);
    end
    assert(A' * fields(A.rows), matrix' * fields(A.rows), 1e-13);
end
assert(isa((A')', 'zetatrap.Operator') && isequal(size(A), [1, 1]));
refused(@() 2 * A, 'buffer_size', '30 columns');
refused(@() A' * ones(192, 1), 'buffer_size', '[30 1]');
end
