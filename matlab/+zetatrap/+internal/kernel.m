function [number, inputs, outputs] = kernel(name)
%KERNEL The number of a kernel, and the components of its density and of its result.
number = zetatrap.internal.constant('kernel', name);
[inputs, outputs] = zetatrap.internal.call('kernel_size', number, 1, 1);
end
