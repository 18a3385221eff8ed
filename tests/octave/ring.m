function xyz = ring(nu, nv)
% The torus with radii 2 and 0.7, with u poloidal and v toroidal.
[u, v] = ndgrid(2 * pi * (0:nu - 1) / nu, 2 * pi * (0:nv - 1) / nv);
radius = 2 + 0.7 * cos(u);
xyz = permute(cat(3, radius .* cos(v), radius .* sin(v), 0.7 * sin(u)), [3, 1, 2]);
end
