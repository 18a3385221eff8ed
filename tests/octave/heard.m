function [result, message, identifier] = heard(job) %#ok<STOUT,INUSD>
% The result of a job and its last warning, which is not shown.
earlier = warning('on', 'zetatrap:doubtful');
restore = onCleanup(@() warning(earlier));
lastwarn('');
evalc('result = job();');
[message, identifier] = lastwarn();
end
