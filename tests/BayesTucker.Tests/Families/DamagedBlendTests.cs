using System.IO.Compression;
using System.Text.RegularExpressions;
using BayesTucker.IO;
using FluentAssertions.Execution;

namespace BayesTucker.Tests.Families;

/// <summary>Damage to each array that a blend adds to a file, whichever family wrote it.</summary>
public partial class DamagedBlendTests : FamilyTests
{
    private static readonly int[][] Some = [[0, 0, 0], [3, 1, 2], [8, 7, 0], [LaterSteps - 1, 9, 2]];

    public static MatrixTheoryData<string, bool> IdsAndProjection => new(Every.Select(family => family.Id), [false, true]);

    [Theory]
    [MemberData(nameof(IdsAndProjection))]
    public void NaNIsRefusedAndAnyOtherDamageIsRefusedOrHarmless(string id, bool isProjected)
    {
        (isProjected ? Tucker.Project(Of(id), Later, 0).Estimate : Of(id)).SaveAs(File);
        byte[] whole = System.IO.File.ReadAllBytes(File);
        string[] names = BlendArrays();
        names.Should().Contain("blend_weight_scores.npy");
        using var all = new AssertionScope();
        foreach (string name in names)
        {
            Damage(whole, name, double.NaN);
            IsRefusedOrFinite().Should().BeNull("{0} holds NaN", name);
            foreach (double? value in new double?[] { null, -1, 0, 0.5, 1e9 })
            {
                Damage(whole, name, value);
                FluentActions.Invoking(IsRefusedOrFinite).Should().NotThrow("{0} ends in {1}", name, value)
                    .Which.Should().NotBe(false, "{0} ends in {1}", name, value);
            }
        }
    }

    [Theory]
    [InlineData("tucker", "blend_fallback", 64)]
    [InlineData("tucker", "blend_ordered_modes", 3)]
    [InlineData("series", "blend_std_power", 0)]
    [InlineData("series", "blend_std_unit", -1)]
    [InlineData("series", "blend_std_usual", 1e3)]
    [InlineData("trees", "member0_column_mode", 3)]
    [InlineData("trees", "member0_stds", -1)]
    [InlineData("trees", "member0_column1_correction_features", 0)]
    [InlineData("trees", "member0_column1_correction_features", 99)]
    [InlineData("trees", "member0_column1_correction_roots", 1e6)]
    public void ANumberOutOfRangeIsRefused(string id, string name, double value)
    {
        Of(id).SaveAs(File);
        Damage(System.IO.File.ReadAllBytes(File), name + ".npy", value);
        FluentActions.Invoking(() => ModelFile.LoadWith(File, Every)).Should().Throw<TensorFormatException>()
            .WithMessage($"*damaged: its array {name[..name.LastIndexOf('_')]}_* is out of range*");
    }

    /// <summary>Null if the file is refused.</summary>
    private bool? IsRefusedOrFinite()
    {
        try
        {
            return ModelFile.LoadWith(File, Every).Estimate.Predict(Some)
                .All(fill => double.IsFinite(fill.Mean) && double.IsFinite(fill.Std));
        }
        catch (TensorFormatException)
        {
            return null;
        }
    }

    /// <summary>Of parts that differ only in their number, such as columns, the first stands for all.</summary>
    private string[] BlendArrays()
    {
        using var archive = ZipFile.OpenRead(File);
        return [.. archive.Entries.Select(entry => entry.Name).Where(name => BlendArray().IsMatch(name))
            .DistinctBy(name => PartNumber().Replace(name, ""))];
    }

    /// <summary>Writes the file with the last number of an array changed, or without the array.</summary>
    private void Damage(byte[] whole, string name, double? last)
    {
        System.IO.File.WriteAllBytes(File, whole);
        using var archive = ZipFile.Open(File, ZipArchiveMode.Update);
        if (last is not { } value)
        {
            archive.GetEntry(name).Delete();
            return;
        }

        using var array = archive.GetEntry(name).Open();
        array.Seek(-sizeof(double), SeekOrigin.End);
        array.Write(BitConverter.GetBytes(value));
    }

    [GeneratedRegex(@"^(blend_|member\d+_|observed|readings)")]
    private static partial Regex BlendArray();

    [GeneratedRegex(@"(?<!member)\d+")]
    private static partial Regex PartNumber();
}
