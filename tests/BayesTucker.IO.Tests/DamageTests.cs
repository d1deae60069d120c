using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using BayesTucker.IO.Nifti;
using BayesTucker.IO.NumPy;
using CsCheck;

namespace BayesTucker.IO.Tests;

public class DamageTests : FileTests
{
    private const long SmallMemory = 64 << 20;

    /// <summary>A read of these files takes milliseconds. One that is still going after this is stopped, and fails.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private static readonly Dictionary<string, string> Texts = new()
    {
        ["long.csv"] = "# log\nsite;day;depth;value\n\"a\";13.01.2024;0,5;1,5\nb;14.01.2024;0,5;NA\na;14.01.2024 10:00;1;2\n",
        ["matrix.csv"] = ",a,b\nx,1.5,2\ny,3,4.25\n",
        ["sptensor.tns"] = "sptensor\n3\n2 2 2\n2\n1 1 1 1.5\n2 2 1 2.5\n",
        ["cube.hdr"] = "ENVI\nsamples = 4\nlines = 3\nbands = 2\nheader offset = 10\ndata type = 2\ninterleave = bil\n" +
            "wavelength = {450,\n500}\ndata gain values = {1, 2}\ndata ignore value = 0\n",
        ["framed.hdr"] = "ENVI\nsamples = 4\nlines = 3\nbands = 2\ndata type = 1\ninterleave = bil\nfile type = ENVI Standard\n" +
            "major frame offsets = {2, 2}\nminor frame offsets = {1, 1}\n",
        ["logger.csv"] =
            "Date;Time;a;b;;\n13/03/2023;00.00.00;2,2;1197;;\n13/03/2023;01.00.00;2,5;-200;;\n13/03/2023;03.00.00;2;1;;\n",
        ["pairs.csv"] = Formats.LandscapeTests.CaryPairs,
        ["samples.csv"] = Formats.LandscapeTests.CarySamples,
        ["columns.csv"] = Formats.LandscapeTests.CaryColumns,
        ["aqualog.dat"] = Formats.LandscapeTests.Aqualog,
        ["scans.txt"] = Formats.LandscapeTests.Shimadzu,
        ["tensor.tns"] = "tensor\n2\n2 2\n1\n2\n3\n4\n",
    };

    public static TheoryData<string> Binary =>
    [
        "x.npy", "x.npz", "x.mat", "x.nii.gz", "packed.npz", "scaled.nii", "scaled2.nii", "v73.mat", "plain.h5",
        "x.nc", "cdf1.nc", "cdf5.nc", "hdf.nc", "x.tif", "tiled.tif", "x.png", "x.bmp",
        "map.tif", "volume.tif", "stack.tif", "jpeg.tif", "clear.png", "beside.nc",
    ];

    public static TheoryData<string> Others =>
        ["v4.mat", "v6.mat", "v7.mat", "x.tns", "x.csv", "x.xlsx", "strict.xlsx", .. Texts.Keys];

    [Theory]
    [MemberData(nameof(Binary))]
    [MemberData(nameof(Others))]
    public void A_corrupted_file_is_read_or_refused_in_small_memory(string name)
    {
        byte[] sound = Sound(name);
        Save("cube.img", new byte[58]);
        Save("framed.img", new byte[48]);
        var bytes = Gen.OneOf(Gen.Byte, AnyOf([0, 0x7F, 0xFF]), AnyOf(sound));
        ForAll(Gen.Select(Gen.Int[0, sound.Length - 1], bytes).Array[1, 4], 200, changes =>
        {
            byte[] damaged = [.. sound];
            Array.ForEach(changes, change => damaged[change.Item1] = change.Item2);
            string path = Save(name, name.EndsWith(".png", StringComparison.Ordinal) ? WithChecksums(damaged, sound) : damaged);
            IReadOnlyList<ArrayInfo> arrays = [];
            if (name == "logger.csv")
            {
                ShouldSurvive(stop => TensorFile.Read(path, new() { Fold = Period.Day }, stop));
            }
            ShouldSurvive(stop => arrays = TensorFile.List(path, null, stop));
            foreach (var array in arrays.Where(array => array is { IsReadable: true, Name.Length: > 0 } || arrays.Count == 1))
            {
                ShouldSurvive(
                    stop => TensorFile.Read(path, new() { Variable = array.Name.Length > 0 ? array.Name : null }, stop));
            }
        });
    }

    [Theory]
    [MemberData(nameof(Binary))]
    public void A_truncated_file_is_refused(string name)
    {
        byte[] sound = Sound(name);
        var options = new ReadOptions { Variable = name switch { "v73.mat" => "T", "plain.h5" => "packed", _ => null } };
        ForAll(Gen.OneOf(Gen.Int[0, sound.Length - 1], Gen.Int[sound.Length - 12, sound.Length - 1]), 60, length =>
            ShouldRefuse(Save(name, sound[..length]), "", options));
    }

    [Theory]
    [InlineData("x.npy")]
    [InlineData("x.nii")]
    [InlineData("x.nii.gz")]
    [InlineData("x.tns")]
    public void A_header_that_claims_more_than_the_file_holds_costs_no_memory(string name)
    {
        using (Stream stream = name.EndsWith('z')
            ? new GZipStream(File.Create(At(name)), CompressionMode.Compress) : File.Create(At(name)))
        {
            switch (name)
            {
                case "x.npy": NpyHeader.Write(stream, [500, 500, 500]); break;
                case "x.tns": stream.Write("tensor\n3\n500 500 500\n1\n"u8); break;
                default: NiftiHeader.Write(stream, [500, 500, 500], null); break;
            }
        }

        ShouldSurvive(_ => ShouldRefuse(At(name), "truncated"));
    }

    [Theory]
    [InlineData("x.tfw", "30\n0\n0\n-30\n500015\n3999985\n")]
    [InlineData(
        "x.tif.aux.xml",
        "<P><GeoTransform>1,2,0,3,0,-2</GeoTransform><PAMRasterBand band='1'><Scale>2</Scale></PAMRasterBand></P>")]
    [InlineData("x.tif.msk", "")]
    public void A_map_beside_a_corrupted_file_is_read_or_refused(string name, string text)
    {
        string map = Save("x.tif", Counting);
        byte[] sound = File.ReadAllBytes(text.Length == 0 ? map : Save(name, text));
        ForAll(Gen.Select(Gen.Int[0, sound.Length - 1], Gen.OneOf(Gen.Byte, AnyOf(sound))), 100, change =>
        {
            Save(name, [.. sound[..change.Item1], change.Item2, .. sound[(change.Item1 + 1)..]]);
            ShouldSurvive(stop => TensorFile.Read(map, null, stop));
        });
    }

    [Fact]
    public void An_endless_line_is_refused() =>
        ShouldRefuse(Save("x.csv", new string('1', Limits.LineLength + 1)), "A line has more than");

    [Fact]
    public void Too_many_modes_are_refused() =>
        ShouldRefuse(Save("x.tns", string.Join(' ', Enumerable.Repeat(1, 40))), "the limit is 32");

    [Theory]
    [MemberData(nameof(Tables.Export.Names), MemberType = typeof(Tables.Export))]
    public void A_corrupted_export_is_refused_or_else_read_and_written_as_it_came(string name)
    {
        var export = Tables.Export.Called(name);
        byte[] sound = System.Text.Encoding.UTF8.GetBytes(export.Text(hours: 8, absent: 3));
        var bytes = Gen.OneOf(AnyOf([.. "\"\r\n,; #9-"u8]), AnyOf(sound));
        ForAll(Gen.Select(Gen.Select(Gen.Int[0, sound.Length - 1], bytes).Array[1, 4], Gen.Bool), 25, trial =>
        {
            byte[] damaged = [.. sound];
            Array.ForEach(trial.Item1, change => damaged[change.Item1] = change.Item2);
            string path = Save("export.txt", damaged);
            ShouldSurvive(stop =>
            {
                var data = TensorFile.Read(path, export.Options with { Step = trial.Item2 ? TimeSpan.FromHours(1) : null }, stop);
                if (data.Shape.Aggregate(1.0, (cells, size) => cells * size) < 10_000)
                {
                    TensorFile.WriteLikeInput(At("same.txt"), data.ToDense(), data, false, stop);
                    File.ReadAllBytes(At("same.txt")).Should().Equal(damaged);
                    TensorFile.WriteLikeInput(
                        At("new.txt"), DenseTensor.FromFunction([.. data.Shape], _ => 1.5), data, false, stop);
                }
            });
        });
    }

    private static Gen<byte> AnyOf(byte[] bytes) => Gen.Int[0, bytes.Length - 1].Select(i => bytes[i]);

    /// <summary>Mends the checksums of a PNG file's chunks, so that its damage reaches the decoder.</summary>
    private static byte[] WithChecksums(byte[] damaged, byte[] sound)
    {
        for (int at = 8, length; at < sound.Length; at += 12 + length)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(sound.AsSpan(at));
            BinaryPrimitives.WriteUInt32BigEndian(
                damaged.AsSpan(at + 8 + length), Crc32.HashToUInt32(damaged.AsSpan(at + 4, 4 + length)));
        }

        return damaged;
    }

    private static void ShouldSurvive(Action<CancellationToken> read)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        using var patience = new CancellationTokenSource(Patience);
        var error = Record.Exception(() => read(patience.Token));
        (error is null or TensorFormatException).Should().BeTrue("only a format error may be thrown, not {0}", error?.ToString());
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(SmallMemory, error?.ToString());
    }

    /// <summary>A file with the features that our own writers do not use; null for any other name.</summary>
    private byte[] Built(string name) => name switch
    {
        "map.tif" => MapTests.Elaborate,
        "volume.tif" => TiffBytes.File(bigEndian: true, isBig: true, new TiffBytes
        {
            Pixels = new DenseTensor(Counting.ToArray(), [2, 3, 2, 2]),
            Format = TiffBytes.Real,
            Compression = TiffBytes.Deflate,
            Predictor = 3,
            Tile = [2, 16, 16],
        }),
        "stack.tif" => TiffTests.Truncated((270, "ImageJ=1.53\nimages=2\nslices=2\n")),
        "jpeg.tif" => TiffTests.ByLibTiff(
            At(name), DenseTensor.FromFunction([8, 8], i => 9 * i.Sum()), BitMiracle.LibTiff.Classic.Compression.JPEG),
        "clear.png" => PngBytes.File(PngBytes.Header(1, 2), PngBytes.Chunk("tRNS", 0, 10), PngBytes.Data(0, 10, 20)),
        "beside.nc" => File.ReadAllBytes(NetCdfResultTests.WriteAll(At(name))),
        "strict.xlsx" => WorkbookTests.Workbook(last: "<f>B4</f><v>1</v>", isStrict: true),
        _ => null,
    };

    private byte[] Sound(string name) => Built(name) ?? File.ReadAllBytes(
        Texts.TryGetValue(name, out string text) ? Save(name, text)
        : name.StartsWith('x') ? Save(name, Counting)
        : Fixture(name));
}
