using System.IO.Compression;

namespace BayesTucker.IO.Tests.Models;

public class StreamTests : ModelTests
{
    [Fact]
    public void A_stream_gets_the_bytes_of_the_file_wherever_it_stands_and_stays_open()
    {
        using var stream = new MemoryStream();
        stream.Write("header"u8);
        ModelFile.Save(stream, Model, Labelled);
        stream.ToArray()[6..].Should().Equal(File.ReadAllBytes(Saved()));

        stream.Position = 6;
        var (estimate, description) = ModelFile.Load(stream);
        estimate.Predict(1, 2, 3).Should().Be(Model.Predict(1, 2, 3));
        description.Modes[0].Labels.Should().Equal(Labelled.Modes[0].Labels);
        stream.CanRead.Should().BeTrue();
    }

    [Fact]
    public void A_stream_need_not_seek()
    {
        var small = Tucker.Compress(Model.Reconstruct(), 0.01);
        using var packed = new MemoryStream();
        using (var packing = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            ModelFile.Save(packing, small);
        }

        packed.Position = 0;
        using var unpacking = new GZipStream(packed, CompressionMode.Decompress);
        ModelFile.LoadTuckerTensor(unpacking).Reconstruct().ToArray().Should().Equal(small.Reconstruct().ToArray());
    }

    [Fact]
    public void Pure_components_pass_through_a_stream()
    {
        var random = new Random(0);
        var mixtures = DenseTensor.FromFunction([5, 6, 7], i => ((i[0] + 1) * (i[1] + 2) * (i[2] + 3)) + random.NextDouble());
        var components = Tucker.Unmix(mixtures, new() { Components = 1 });
        using var stream = new MemoryStream();
        ComponentFile.Save(stream, new SavedComponents(components, new TensorData(mixtures), []));

        stream.Position = 0;
        ComponentFile.Load(stream).Components.Reconstruct().ToArray().Should().Equal(components.Reconstruct().ToArray());
    }

    [Fact]
    public void A_refused_or_cancelled_save_writes_nothing()
    {
        using var stream = new MemoryStream();
        stream.Invoking(target => ModelFile.Save(target, Model, new TensorData(Counting))).Should().Throw<ArgumentException>();
        stream.Invoking(target => ModelFile.Save(target, Model, null, new(canceled: true)))
            .Should().Throw<OperationCanceledException>();
        stream.Length.Should().Be(0);
    }

    [Fact]
    public void A_stream_without_a_whole_model_is_refused_with_the_reason()
    {
        byte[] bytes = File.ReadAllBytes(Saved());
        Refused(new MemoryStream(bytes) { Position = bytes.Length }, "*at its end*Position*");
        Refused(new MemoryStream(bytes[..^100]), "The stream: *truncated*");
        Refused(new MemoryStream([1, 2, 3]), "The stream: It is not a saved model*");

        static void Refused(Stream stream, string message) =>
            stream.Invoking(source => ModelFile.Load(source)).Should().Throw<TensorFormatException>().WithMessage(message);
    }
}
