using CsCheck;

namespace BayesTucker.IO.Tests;

public class LabelledArrayTests : FileTests
{
    private static readonly string[][] Lists =
    [
        ["Zürich", "東京", "القاهرة", "𠮷田 🌊"], ["", " padded ", "=1+1", "a\nb"], ["250", "250.5", "-1E-07", "3"],
        ["007", "1.50", "1", "2"],
        ["2024-01-31", "2024-02-29", "1500-01-01", "2024-03-01"], ["2024-01-31T06:00:00Z", "2024-01-31T06:00:00.5Z", "x", "y"],
    ];

    [Theory]
    [InlineData("x.mat")]
    [InlineData("x.npz")]
    [InlineData("x.nc")]
    public void Labels_in_any_script_read_back_the_same(string name) =>
        ForAll(Gen.Int[0, Lists.Length].Array[3], 40, picks =>
        {
            ModeInfo[] modes =
                [.. picks.Select((pick, n) => new ModeInfo($"波長 {n}", Lists.ElementAtOrDefault(pick)?[..(n + 2)]))];
            TensorFile.Write(At(name), new TensorData(Counting, modes));
            TensorFile.Read(At(name)).Modes.Should().BeEquivalentTo(modes, options => options.WithStrictOrdering());
        });

    [Fact]
    public void A_mode_may_have_more_labels_than_a_file_may_have_arrays()
    {
        string[] labels = [.. Enumerable.Range(0, Limits.Arrays + 1).Select(i => $"s{i}")];
        TensorFile.Write(
            At("x.mat"), new TensorData(DenseTensor.FromFunction([labels.Length, 1], _ => 1), [new("a", labels), new("b")]));
        TensorFile.Read(At("x.mat")).Modes[0].Labels.SequenceEqual(labels).Should().BeTrue();
    }

    [Fact]
    public void What_a_PLS_data_set_excludes_is_named_or_left_out()
    {
        Python.Run("""
            import numpy as np
            from scipy.io import savemat
            from scipy.io.matlab import MatlabObject
            def cells(*rows):
                array = np.empty((3, 1), object)
                for n, row in enumerate(rows):
                    array[n, 0] = row
                return array
            fields = dict(data=np.arange(24.).reshape(2, 3, 4), label=cells('', np.array(['a', '\U00020bb7', 'c']), ''),
                          include=cells([1., 2], [2., 3], [1., 4]))
            data = MatlabObject(np.array([[tuple(fields.values())]], [(name, object) for name in fields]), 'dataset')
            savemat('d.mat', {'D': data})
            """, Folder);
        var whole = TensorFile.Read(At("d.mat"));
        ShouldHold(whole, Counting);
        whole.Notes.Should().ContainMatch("*1 of 3 in mode1, 2 of 4 in mode2*--included*");

        var included = TensorFile.Read(At("d.mat"), new() { IncludedOnly = true });
        ShouldHold(included, DenseTensor.FromFunction([2, 2, 2], i => Counting[i[0], i[1] + 1, 3 * i[2]]));
        included.Modes[1].Labels.Should().Equal("𠮷", "c");
        included.Modes[2].Labels.Should().Equal("1", "4");
    }
}
