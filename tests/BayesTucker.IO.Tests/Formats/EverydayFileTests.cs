using System.IO.Compression;
using System.Text;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Tests;

public class EverydayFileTests : FileTests
{
    [Theory]
    [InlineData(0, "GRIB\0\0\0\u0002", "GRIB*netCDF")]
    [InlineData(21, "GRIB\0\u0001\u0010\u0001", "GRIB*netCDF")]
    [InlineData(0, "PAR1\u0015\u0004\0", "Parquet*to_csv")]
    [InlineData(128, "DICM\u0002\0", "DICOM*dcm2niix")]
    [InlineData(0, "\u000E\u0003\u0013\u0001", "HDF4*h4toh5")]
    [InlineData(0, "\u00FF\u00D8\u00FF", "JPEG*PNG")]
    public void A_format_that_is_not_read_is_named_with_a_way_to_convert_it(int offset, string mark, string advice) =>
        ShouldRefuse(Save("x", Encoding.Latin1.GetBytes(new string(' ', offset) + mark + new string('\0', 64))), advice);

    [Theory]
    [InlineData("GRIB")]
    [InlineData("PAR1")]
    [InlineData("BMI")]
    [InlineData("ENVI")]
    public void A_heading_is_not_taken_for_a_format(string heading) =>
        TensorFile.Read(Save("x.csv", $"{heading},second_column\n1.5,2.5\n3.5,4.5\n")).Shape.Should().Equal(2, 2);

    [Fact]
    public void Gaps_may_pack_far_better_than_other_text()
    {
        const int Bytes = 2 * Limits.HeaderBytes;
        Unpack(row => $"s{row}{new string(',', 9999)}\n", Bytes / 10_000).Should().NotThrow();
        Unpack(_ => string.Concat(Enumerable.Repeat("1,1,1\n", 1000)), Bytes / 6000).Should().Throw<TensorFormatException>();

        static Action Unpack(Func<int, string> line, int lines) => () =>
        {
            using var file = new MemoryStream();
            using (var text = new StreamWriter(new GZipStream(file, CompressionLevel.SmallestSize, leaveOpen: true)))
            {
                Enumerable.Range(0, lines).ToList().ForEach(row => text.Write(line(row)));
            }

            (Bytes / file.Length).Should().BeGreaterThan(2 * Limits.TextRatio);
            new Binary.Source(file).Open(Limits.TextRatio).CopyTo(Stream.Null);
        };
    }

    [Fact]
    public void A_result_that_cannot_replace_its_target_is_kept_under_another_name()
    {
        // A folder in the target's place stops the rename on every system, as an open file does on Windows.
        Save("x-1.nii.gz", "taken");
        FluentActions.Invoking(() => AtomicFile.Write(At("x.nii.gz"), stream =>
        {
            stream.Write("result"u8);
            Directory.CreateDirectory(At("x.nii.gz"));
        })).Should().Throw<IOException>().WithMessage($"*The result is in *x-2.nii.gz.");
        Directory.GetFiles(Folder).Order().Select(File.ReadAllText).Should().Equal("taken", "result");
    }
}
