function values = unpack(doubles, waves)
%UNPACK The reverse of pack.
values = doubles;
if waves
    values = complex(doubles(1:2:end), doubles(2:2:end));
end
end
