function check_interrupt()
% Ctrl-C stops each kind of long call in another Octave, as an interrupt and not an error, and that Octave goes on.
% Each job would take minutes, so the test needs no tight limit on the time.
if ~isunix()
    return
end
[program, options] = child_octave();
[child.input, child.output, child.id] = popen2(program, [options, {'--interactive', '--no-line-editing'}]);
finish = onCleanup(@() stop(child));
tell(child, ['zetatrap.set_threads(1); torus = zetatrap.Surface(ring(300, 300)); one = ones(90000, 1); ' ...
             'A = zetatrap.Operator(torus, ''slp'', ''kappa'', 1, ''order'', 3); many = repmat(one, 1, 20);']);
jobs = {'zetatrap.Operator(torus, ''dlpn'', ''kappa'', 1, ''tolerance'', 1e-9)'
        'A * many'
        'A'' * many'
        'zetatrap.Solution(torus, ''exterior_dirichlet'', one, ''kappa'', 3, ''order'', 3)'
        'zetatrap.potential(torus, ''dlp'', one, 1.001 * torus.points, ''kappa'', 1)'};
for job = jobs'
    tell(child, ['disp(''<started>''); fflush(stdout); ' ...
                 'try, result = ' job{1} '; disp(''<finished>''); catch failure, disp([''<failed>'' failure.message]); end']);
    hear(child, '<started>', 300);
    pause(0.5);
    kill(child.id, SIG().INT);
    tell(child, 'printf(''<%.3f>\n'', zetatrap.epstein(1, [1; 0; 1])); fflush(stdout);');
    heard = hear(child, '<-3.900>', 20);
    assert(isempty(regexp(heard, '<finished>|<failed>', 'once')), '%s: %s', job{1}, heard);
end
end

function tell(child, line)
fprintf(child.input, '%s\n', line);
fflush(child.input);
end

function heard = hear(child, words, seconds)
heard = '';
start = tic();
while isempty(strfind(heard, words))
    assert(toc(start) < seconds, 'waited %d s for %s, and heard: %s', seconds, words, heard);
    line = fgets(child.output);
    if ischar(line)
        heard = [heard, line]; %#ok<AGROW>
    else
        fclear(child.output);
        pause(0.02);
    end
end
end

function stop(child)
kill(child.id, SIG().KILL);
waitpid(child.id);
fclose(child.input);
fclose(child.output);
end
