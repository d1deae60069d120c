using BayesTucker.IO;

namespace BayesTucker.Tests;

internal static class PublicData
{
    /// <summary>Reads a file of the public data, or skips the test if there is none.</summary>
    public static DenseTensor Read(string name, ReadOptions options = null)
    {
        string folder = Environment.GetEnvironmentVariable("BAYESTUCKER_DATA");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "BAYESTUCKER_DATA does not name the folder of public data.");
        return TensorFile.Read(Path.Combine(folder, name), options).ToDense();
    }
}
