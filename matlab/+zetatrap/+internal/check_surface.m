function check_surface(surface)
%CHECK_SURFACE Refuses anything but one zetatrap.Surface, such as the struct that Octave loads in place of one.
if isstruct(surface)
    error('zetatrap:invalid_argument', ['the surface is a struct, as is a zetatrap.Surface that Octave has loaded ' ...
                                        'from a file; make it again from its points']);
elseif ~isa(surface, 'zetatrap.Surface') || ~isscalar(surface)
    error('zetatrap:invalid_argument', 'the surface is %s; pass a zetatrap.Surface', zetatrap.internal.describe(surface));
end
end
