function [number, simd] = version()
%VERSION The library's version, and the instruction set in use.
%   [NUMBER, SIMD] = zetatrap.version()
number = zetatrap.internal.call('version');
simd = zetatrap.internal.call('simd_level');
end
