using BayesTucker.IO.Binary;
using PureHDF;

namespace BayesTucker.IO.Hdf5;

/// <summary>
/// Unpacks the chunks of a data set that has filters. A chunk may skip some of them, as its mask says, and PureHDF tests that
/// mask one bit off. So each chunk is read here, and handed to PureHDF's filters with the mask moved by that bit.
/// </summary>
internal sealed class Hdf5Filters(Stream file, IH5Dataset dataSet, Array pipeline)
{
    private const int Deflate = 1, Shuffle = 2, Checksum = 3, ScaleOffset = 6;

    private readonly int[] _codes = PureHdfInternals.FilterCodes(pipeline);
    private byte[] _packed = [];

    /// <summary>The entries of a chunk, which are good until the next is read.</summary>
    /// <param name="index">Its number.</param>
    /// <param name="reader">What PureHDF hands its cache to read it with.</param>
    /// <param name="length">Its bytes.</param>
    public Memory<byte> Read(ulong index, Func<Memory<byte>> reader, int length)
    {
        if (PureHdfInternals.FindChunk(reader, index) is not var (address, size, mask))
        {
            return reader();
        }

        for (int k = 0; k < _codes.Length; k++)
        {
            if (((mask >> k) & 1) == 0 && _codes[k] is not (Deflate or Shuffle or Checksum or ScaleOffset))
            {
                throw new TensorFormatException(
                    $"{dataSet.Name} is packed with {NameOf(_codes[k])}, which is not read. " +
                    "Save it again, plain or with gzip compression, as h5repack -f GZIP=1 OLD NEW does.");
            }
        }

        file.Position = (long)Math.Min(address, (ulong)file.Length);
        Elements.Require(file, size);
        int count = Limits.DenseLength([(long)size]);
        _packed = _packed.Length < count ? new byte[count] : _packed;
        file.ReadExactly(_packed, 0, count);
        return PureHdfInternals.Unfilter(pipeline, mask << 1, length, _packed.AsMemory(0, count));
    }

    private static string NameOf(int code) => code switch
    {
        4 => "szip",
        5 => "the N-bit filter",
        307 => "bzip2",
        32000 => "lzf",
        32001 or 32026 => "Blosc",
        32004 => "LZ4",
        32008 => "bitshuffle",
        32015 => "Zstandard",
        _ => $"filter {code}",
    };
}
