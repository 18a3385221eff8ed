function check_messages()
% A message names what is wrong as the caller wrote it, and counts from 1.
xyz = ring(12, 16);
torus = zetatrap.Surface(xyz);
with = @(varargin) @() zetatrap.Operator(torus, 'dlp', varargin{:});
refused(with('tolerence', 1e-6), 'invalid_argument', '''tolerence'' is not the name of an option');
refused(with(5, 'order'), 'invalid_argument', '5 is not the name of an option');
refused(with('order'), 'invalid_argument', '''order'' has no value');
refused(with('order', 4), 'unsupported', 'the option ''order''');
refused(with('threads', -1), 'invalid_argument', 'the option ''threads''');
refused(with('memory', 'all'), 'invalid_argument', 'the option ''memory''');
refused(with('target_grid', 7), 'invalid_argument', 'the option ''target_grid''');
refused(with('parity', 'od'), 'unsupported', 'parity is ''od''; pass one of: even, odd');
refused(with('shaped', 'yes'), 'invalid_argument', '''shaped'' is ''yes''; pass true or false');
refused(with('coefficients', [1, 2]), 'buffer_size', '''coefficients'' has 2 numbers; pass 1');
refused(with('rows', [0, 5]), 'invalid_argument', '''rows'': [first, last] is [0 5]');
refused(with('rows', [9, 5]), 'invalid_argument', '''rows'': [first, last] is [9 5]');
refused(with('rows', 1:5), 'invalid_argument', '''rows'': [first, last] is a [1 5] double');
refused(@() zetatrap.Operator(torus, 'dpl'), 'unsupported', 'kernel is ''dpl''');
refused(@() zetatrap.Operator(xyz, 'dlp'), 'invalid_argument', 'pass a zetatrap.Surface');
refused(@() zetatrap.Solution(torus, 'kernel_slp', ones(12, 16)), 'unsupported', 'problem is ''kernel_slp''');
refused(@() zetatrap.Solution(torus, 'interior_dirichlet', ones(16, 12)), 'buffer_size', 'the data is [16 12]');
refused(@() zetatrap.Surface(xyz, 'period', 2), 'invalid_argument', '''period'' is not');

% These come from the library.
refused(with('rows', [190, 200]), 'invalid_argument', '190 to 200');
refused(@() zetatrap.potential(torus, 'dlpn', ones(12, 16), [9; 0; 0]), 'null_pointer', 'normals is missing or empty');
assert(zetatrap.internal.reworded('set zt_options_set_parity to ZT_PARITY_ODD'), 'set the option ''parity'' to ''odd''');
xyz(2, 3, 5) = NaN;
refused(@() zetatrap.Surface(xyz), 'not_finite', 'item 51');
end
