function set_threads(count)
%SET_THREADS The thread count of calls whose options set none.
%   zetatrap.set_threads(COUNT), where 0 means automatic.
zetatrap.internal.call('set_threads', count);
end
