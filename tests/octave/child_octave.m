function [program, options] = child_octave()
% The command for another Octave that has this one's package and tests on its path.
program = fullfile(OCTAVE_HOME(), 'bin', 'octave-cli');
options = {'--norc', '--no-history', '--quiet'};
names = {'zetatrap.weights', 'ring', 'calllib'};
for name = names(~cellfun(@(name) isempty(which(name)), names))
    options = [options, {'--path', regexprep(fileparts(which(name{1})), '.\+zetatrap$', '')}]; %#ok<AGROW>
end
end
