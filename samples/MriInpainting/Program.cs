// Restores a noisy volume that has lost voxels, block by block.
//   dotnet run -c Release --project samples/MriInpainting [SCAN.nii [MASK.nii]]
// A voxel is lost where SCAN is NaN or MASK is zero.
using BayesTucker;
using BayesTucker.IO;

DenseTensor? truth = args.Length == 0 ? Phantom.Head(size: 48) : null;
TensorData scan = truth is null
    ? TensorFile.Read(args[0], new ReadOptions { Mask = args.ElementAtOrDefault(1) })
    : new TensorData(Phantom.Damage(truth, lost: 0.6, noise: 0.03));

// A small part of an image has a far lower rank than the whole, so overlapping blocks are fitted and blended.
BlockResult result = Tucker.CompleteInBlocks(scan.ToDense());
Console.WriteLine(result);
if (truth is not null)
{
    Console.WriteLine($"Relative error against the undamaged phantom: {result.Mean.RelativeError(truth):F3}");
}

// `like` keeps the scan's voxel size and orientation, so that a viewer overlays the files.
string folder = Directory.CreateDirectory("mri-results").Name;
TensorFile.Write(Path.Combine(folder, "damaged.nii.gz"), scan);
TensorFile.Write(Path.Combine(folder, "restored.nii.gz"), result.Mean, like: scan);
TensorFile.Write(Path.Combine(folder, "std.nii.gz"), result.Std, like: scan);
Console.WriteLine($"Wrote damaged.nii.gz, restored.nii.gz and std.nii.gz to {folder}.");
