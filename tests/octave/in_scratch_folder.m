function in_scratch_folder(job)
% Runs job(folder) with a new folder, and removes that afterwards.
folder = tempname();
mkdir(folder);
confirm_recursive_rmdir(false, 'local');
try
    job(folder);
catch failure
    rmdir(folder, 's');
    rethrow(failure);
end
rmdir(folder, 's');
end
