using System.Text;
using CsCheck;

namespace BayesTucker.IO.Tests;

/// <summary>Gives each test a folder of its own.</summary>
public abstract class FileTests : IDisposable
{
    protected static readonly DenseTensor Counting = DenseTensor.FromFunction([2, 3, 4], i => (12 * i[0]) + (4 * i[1]) + i[2]);

    protected string Folder { get; } = Directory.CreateTempSubdirectory("bayestucker-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    protected static void ForAll<T>(Gen<T> generator, int cases, Action<T> check) =>
        generator.Seeded().Sample(check, iter: cases, threads: 1);

    protected static void ShouldHold(TensorData data, DenseTensor expected, double absent = double.NaN)
    {
        data.Shape.Should().Equal(expected.Shape);
        data.ToDense(absent).ToArray().Should().Equal(expected.ToArray());
    }

    protected static void ShouldRefuse(string path, string cause, ReadOptions options = null) =>
        FluentActions.Invoking(() => TensorFile.Read(path, options)).Should().Throw<TensorFormatException>()
            .WithMessage($"{path}: *{cause}*");

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected string Save(string name, DenseTensor tensor)
    {
        TensorFile.Write(At(name), tensor);
        return At(name);
    }
}
