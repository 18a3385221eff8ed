function [doubles, waves] = wavenumber(kappa)
%WAVENUMBER The kappa argument of the library, and whether there is one.
if numel(kappa) > 1
    error('zetatrap:invalid_argument', 'kappa must be a scalar, or [] for none');
end
doubles = zetatrap.internal.pack('kappa', kappa, true);
waves = ~isempty(kappa);
end
