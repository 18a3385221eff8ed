function table = library_options()
%LIBRARY_OPTIONS A field for each option: the function that turns its value into the arguments of zt_options_set_<name>.
table.order = @as_given;
table.tolerance = @as_given;
table.compact = @as_switch;
table.flux = @as_switch;
table.poisson = @as_given;
table.sum = @(value) {zetatrap.internal.constant('sum', value)};
table.threads = @as_given;
table.rows = @row_range;
table.target_grid = @(value) num2cell(zetatrap.internal.whole('[nu, nv]', value, 2));
table.parity = @(value) {zetatrap.internal.constant('parity', value)};
table.memory = @as_given;
table.residual = @as_given;
table.iterations = @as_given;
end

function values = as_given(value)
values = {value};
end

function values = as_switch(value)
values = {double(zetatrap.internal.on_or_off('the value', value))};
end

function values = row_range(value)
range = zetatrap.internal.whole('[first, last]', value, 2);
count = range(2) - range(1) + 1;
if range(1) < 1 || count < 0
    error('zetatrap:invalid_argument', '[first, last] is %s; targets count from 1, and the range must not run backwards', ...
          mat2str(range));
end
values = {range(1) - 1, count};
end
