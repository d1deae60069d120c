using CsCheck;

namespace BayesTucker.IO.Tests;

public class MaskTests : FileTests
{
    [Fact]
    public void A_mask_or_a_domain_may_span_any_of_the_modes() =>
        ForAll(Gen.Select(Gen.Int[1, 7], Gen.Bool, Gen.Bool, Gen.Int), 40, sample =>
        {
            var (spanned, isSqueezed, isSparse, seed) = sample;
            var random = new Random(seed);
            int[] extent = [.. Counting.Shape.Select((size, n) => (spanned >> n) % 2 == 1 ? size : 1)];
            var mask = DenseTensor.FromFunction(extent, i => i.Sum() == 0 ? 1 : random.Next(2));
            using (var file = File.Create(At("mask.npy")))
            {
                NumPy.Npy.Write(file, mask.Values, isSqueezed ? [.. extent.Where(size => size > 1)] : extent);
            }

            var inside = DenseTensor.FromFunction([2, 3, 4], i => mask[[.. i.Zip(extent, (index, size) => index % size)]]);
            var expected = DenseTensor.FromFunction([2, 3, 4], i => inside[i] == 1 ? Counting[i] : double.NaN);
            string path = Save(isSparse ? "x.tns" : "x.npy", Counting);
            ShouldHold(TensorFile.Read(path, new() { Mask = At("mask.npy") }), expected);

            var data = TensorFile.Read(path, new() { Domain = At("mask.npy") });
            ShouldHold(data, expected);
            data.Domain.ToArray().Should().Equal(inside.ToArray());
            TensorFile.Write(At("out.npy"), Counting, like: data);
            ShouldHold(TensorFile.Read(At("out.npy")), expected);
            Counting.Values.Contains(double.NaN).Should().BeFalse();
        });

    [Fact]
    public void A_mask_that_fits_in_two_ways_or_in_none_is_refused()
    {
        string path = Save("x.npy", DenseTensor.FromFunction([3, 3, 4], _ => 1));
        Reading(path, new() { Mask = Save("m.npy", DenseTensor.FromFunction([3, 4], _ => 1)) }).WithMessage("*as in 3×1×4.");
        Reading(path, new() { Domain = Save("m.npy", DenseTensor.FromFunction([4, 3], _ => 1)) })
            .WithMessage("*domain is 4×3, but*");
        Reading(path, new() { Domain = Save("m.npy", DenseTensor.FromFunction([3, 3], _ => 0)) })
            .WithMessage("*domain is empty*");
    }

    [Fact]
    public void A_domain_is_matched_by_its_coordinates()
    {
        TensorFile.Write(At("x.nc"), new TensorData(Counting, [new("time"), new("lat", ["0.1", "0.2", "0.3"]), new("lon")]));
        var sea = DenseTensor.FromFunction([3, 4], i => i[0]);
        TensorFile.Write(At("sea.nc"), new TensorData(sea, [new("y", ["0.30000001192", "0.2", "0.1"]), new("x")]));
        TensorFile.Read(At("x.nc"), new() { Domain = At("sea.nc") }).Domain.ToArray()
            .Should().Equal(DenseTensor.FromFunction([2, 3, 4], i => i[1] < 2 ? 1 : 0).ToArray());

        TensorFile.Write(At("sea.nc"), new TensorData(sea, [new("y", ["0.2", "0.3", "0.4"]), new("x")]));
        Reading(At("x.nc"), new() { Domain = At("sea.nc") }).WithMessage("*labels for lat differ*");
    }

    [Fact]
    public void A_mask_of_three_modes_serves_a_scan_of_four_in_all_48_orientations()
    {
        Python.Run("""
            import itertools, nibabel, numpy as np
            rng = np.random.default_rng(0)
            x, inside = rng.normal(size=(3, 3, 4, 3)), rng.integers(0, 2, (3, 3, 4), 'u1')
            affine = np.array([[-2, .2, 0, 9], [.1, 3, 0, -5], [0, 0, 4, 7], [0, 0, 0, 1]])
            nibabel.Nifti1Image(x, affine).to_filename('scan.nii')
            np.save('masked.npy', np.where(inside[..., None], x, np.nan))
            turns = itertools.product(itertools.permutations(range(3)), itertools.product((1, -1), repeat=3))
            for k, turn in enumerate(turns):
                nibabel.Nifti1Image(inside, affine).as_reoriented(np.transpose(turn)).to_filename(f'mask{k}.nii')
            nibabel.Nifti1Image(inside, np.eye(4)).to_filename('elsewhere.nii')
            nibabel.Nifti1Image(inside, affine + 50 * np.eye(4, k=3)).to_filename('shifted.nii')
            """, Folder);
        var expected = TensorFile.Read(At("masked.npy")).Dense;
        Directory.GetFiles(Folder, "mask*.nii").Should().HaveCount(48)
            .And.AllSatisfy(mask => ShouldHold(TensorFile.Read(At("scan.nii"), new() { Mask = mask }), expected));
        Reading(At("scan.nii"), new() { Mask = At("elsewhere.nii") }).WithMessage("*another orientation*");
        TensorFile.Read(At("scan.nii"), new() { Mask = At("shifted.nii") }).Notes.Should().ContainMatch("*elsewhere in space*");
    }

    private static FluentAssertions.Specialized.ExceptionAssertions<TensorFormatException> Reading(
        string path, ReadOptions options) =>
        FluentActions.Invoking(() => TensorFile.Read(path, options)).Should().Throw<TensorFormatException>();
}
