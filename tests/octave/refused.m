function refused(job, status, words)
% The job must raise zetatrap:<status>, with these words in its message.
try
    job();
catch failure
    assert(strcmp(failure.identifier, ['zetatrap:' status]) && ~isempty(strfind(failure.message, words)), ...
           '%s: %s', failure.identifier, failure.message);
    return
end
error('no error, where "%s" was due', words);
end
