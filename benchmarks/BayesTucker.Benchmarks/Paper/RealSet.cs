using BayesTucker.IO;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>One of the paper's chemometrics sets.</summary>
/// <param name="Name">The name by which the command line chooses it.</param>
/// <param name="Truth">The measurements.</param>
/// <param name="PaperRank">The rank that the paper's BTD-T finds in them.</param>
/// <param name="PaperNoisyRank">The same at 0 dB.</param>
internal sealed record RealSet(string Name, DenseTensor Truth, int[] PaperRank, int[] PaperNoisyRank)
{
    /// <exception cref="IOException">The file is absent, or is not that set.</exception>
    public static RealSet Read(string folder, string name) => name switch
    {
        "amino" => new(name, Read(folder, "amino/claus.mat", [5, 201, 61]), [3, 3, 3], [3, 3, 3]),
        "fia" => new(name, Read(folder, "fia/fia.npy", [12, 100, 89]), [3, 5, 3], [3, 4, 3]),
        "sugar" => new(name, Read(folder, "sugar/sugar.npy", [268, 571, 7]), [6, 24, 6], [5, 11, 6]),
        _ => throw new ArgumentOutOfRangeException(nameof(name), name, "There is no such set."),
    };

    private static DenseTensor Read(string folder, string file, int[] shape)
    {
        string path = Path.Combine(folder, file);
        var tensor = File.Exists(path) ? TensorFile.Read(path).ToDense() : throw new FileNotFoundException($"{path} is absent.");
        return tensor.Shape.SequenceEqual(shape)
            ? tensor
            : throw new IOException($"{path} holds a {tensor}, but the paper's set is {string.Join('×', shape)}.");
    }
}
