function result = warned(job, words)
% The result of a job that must raise the warning zetatrap:doubtful, with these words in its message.
[result, message, identifier] = heard(job);
assert(strcmp(identifier, 'zetatrap:doubtful') && ~isempty(strfind(message, words)), 'no "%s" in "%s"', words, message);
end
