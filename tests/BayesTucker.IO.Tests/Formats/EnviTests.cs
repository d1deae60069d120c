namespace BayesTucker.IO.Tests;

public class EnviTests : FileTests
{
    private const string Header = "ENVI\nsamples = 4\nlines = 3\nbands = 2\ndata type = 1\ninterleave = bsq\n";

    private static readonly byte[] Numbers = [.. Counting.ToArray().Select(value => (byte)value)];

    [Theory]
    [InlineData("bsq", 0, 1, 2)]
    [InlineData("bil", 1, 0, 2)]
    [InlineData("bip", 1, 2, 0)]
    public void The_bytes_round_each_frame_are_passed_over(string interleave, params int[] order)
    {
        int[] sizes = [.. order.Select(n => Counting.Shape[n])];
        var stored = DenseTensor.FromFunction(
            sizes, i => Counting[[.. Enumerable.Range(0, 3).Select(n => i[Array.IndexOf(order, n)])]]);
        byte[] bytes = [.. stored.ToArray().Select(value => (byte)value).Chunk(sizes[2])
            .Select(byte[] (minor) => [99, .. minor, 98, 98]).Chunk(sizes[1])
            .SelectMany(IEnumerable<byte> (major) => [97, 97, 97, .. major.SelectMany(minor => minor), 96])];
        Save("x.hdr", Header.Replace("bsq", interleave) + "major frame offsets = {3, 1}\nminor_frame_offsets = {1, 2}\n");
        ShouldHold(TensorFile.Read(Save("x.img", bytes)), Counting);
        Save("x.img", bytes[..^4]);
        ShouldRefuse(At("x.hdr"), "truncated");
    }

    [Theory]
    [InlineData(".hdr", ".dat")]
    [InlineData(".hdr", "")]
    [InlineData(".raw.hdr", ".raw")]
    [InlineData(".HDR", ".IMG")]
    public void A_folder_has_each_cube_once(string header, string numbers)
    {
        foreach (string name in new[] { "a", "b", "c" })
        {
            Save(name + header, Header);
            Save(name + numbers, Numbers);
        }

        ShouldHold(TensorFile.Read(Folder), DenseTensor.FromFunction([3, 2, 3, 4], i => Counting[i[1], i[2], i[3]]));
    }

    [Theory]
    [InlineData("x.hdr")]
    [InlineData("x.tif.hdr")]
    public void A_header_beside_a_TIFF_file_does_not_make_it_bare_numbers(string header)
    {
        Save(header, Header + "file type = TIFF\n");
        ShouldHold(TensorFile.Read(Save("x.tif", Counting)), Counting);
        ShouldHold(TensorFile.Read(At(header)), Counting);
    }

    [Fact]
    public void An_unknown_file_type_is_read_only_if_the_length_bears_it_out()
    {
        Save("x.hdr", Header + "file type = ERDAS IMAGINE\n");
        ShouldHold(TensorFile.Read(Save("x.img", Numbers)), Counting);
        Save("x.img", [.. "EHFA"u8, .. Numbers]);
        ShouldRefuse(At("x.hdr"), "ERDAS IMAGINE*gdal_translate");
    }
}
