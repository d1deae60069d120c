using System.IO.Compression;
using System.Text;

namespace BayesTucker.IO.Tests.Models;

/// <summary>A small fit, and ways to tamper with its file.</summary>
public abstract class ModelTests : FileTests
{
    protected static readonly DenseTensor Readings = Noisy([7, 8, 9], missing: 0.2);

    protected static readonly TensorData Labelled = new(
        Readings, [new("site", ["Zürich", "=1+1", "a,b", "d", "e", "f", "g"]), new("day"), new("hour")]);

    private static readonly Lazy<TuckerModel> Fit = new(() => Tucker.Complete(Readings));

    protected static TuckerModel Model => Fit.Value;

    protected static DenseTensor Noisy(int[] shape, double missing)
    {
        var random = new Random(1);
        return DenseTensor.FromFunction(shape, i => random.NextDouble() < missing ? double.NaN
            : 3 + Math.Sin(i.Select((x, n) => 0.3 * (n + 1) * x).Sum()) + (0.02 * (random.NextDouble() - 0.5)));
    }

    protected string Saved(string name = "model.npz")
    {
        ModelFile.Save(At(name), Model, Labelled);
        return At(name);
    }

    protected static byte[] Entry(string path, string name)
    {
        using var archive = ZipFile.OpenRead(path);
        using var bytes = new MemoryStream();
        archive.GetEntry(name).Open().CopyTo(bytes);
        return bytes.ToArray();
    }

    protected static string ManifestOf(string path) => Encoding.UTF8.GetString(Entry(path, "manifest.json"));

    /// <summary>Replaces or removes an entry, and leaves a sound zip file.</summary>
    protected static void Replace(string path, string name, byte[] bytes)
    {
        using var archive = ZipFile.Open(path, ZipArchiveMode.Update);
        archive.GetEntry(name).Delete();
        if (bytes is not null)
        {
            using var entry = archive.CreateEntry(name).Open();
            entry.Write(bytes);
        }
    }
}
