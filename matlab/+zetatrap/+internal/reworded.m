function text = reworded(text)
%REWORDED A message of the library, with the terms of C replaced by those of this package.
text = regexprep(text, 'is NULL; pass data of \d+ bytes', 'is missing or empty, but this call needs it');
text = strrep(text, 'poisson option (zt_options_set_poisson)', 'option ''poisson''');
text = regexprep(text, 'zt_options_set_(\w+)', 'the option ''$1''');
text = regexprep(text, 'zt_solution_(\w+)', 'the method ''$1''');
text = strrep(text, 'zt_weights', 'zetatrap.weights');
text = strrep(text, 'zt_surface_create_sphere', 'zetatrap.Surface.sphere');
for name = regexp(text, 'ZT_(KERNEL|DOMAIN|LATITUDES|PARITY|SIDE)_\w+', 'match')
    text = regexprep(text, name{1}, ['''' lower(regexprep(name{1}, '^ZT_[A-Z]+_', '')) ''''], 'once');
end
end
