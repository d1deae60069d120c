using System.IO.Compression;

namespace BayesTucker.Cli.Tests;

public class AutoTests : ToolTests
{
    /// <summary>Whole days are missing, two sites are noisier, and a few entries are outliers.</summary>
    private static readonly DenseTensor Days = DenseTensor.FromFunction(Shape, i =>
        (i[0] + (3 * i[1])) % 5 == 0 ? double.NaN
        : Truth[i] + ((Noisy[i] - Truth[i]) * (i[0] < 2 ? 6 : (i[0] + i[1] + (i[2] * i[2])) % 37 == 0 ? 15 : 1)));

    private static readonly TuckerBlend Blend = Tucker.CompleteAuto(Days);

    public AutoTests() => TensorFile.Write(At("days.npy"), Days);

    [Fact]
    public void The_summary_the_json_and_the_report_say_what_was_chosen()
    {
        string summary = Succeed("complete days.npy --auto --report report.html");
        var json = Json("complete days.npy --auto");

        json["auto"]["reasons"].AsArray().Select(reason => (string)reason).Should().Equal(Blend.Reasons);
        ((int)json["auto"]["tests"][1]["fibreMode"]).Should().Be(2);
        summary.Should().ContainAll(Blend.Reasons);
        File.ReadAllText(At("report.html"))
            .Should().ContainAll("How the answer was chosen", "held out in outages like the real ones");
    }

    [Fact]
    public void A_saved_blend_predicts_and_draws_bit_for_bit()
    {
        Succeed("complete days.npy --auto --model model.npz --out filled.npy");
        Succeed("export model.npz --out mean.npy --std std.npy");
        Succeed("draw model.npz --count 1 --out draw.npy");


        Read("filled.npy").ToArray().Should().Equal(Blend.Fill(Days).ToArray());
        Read("mean.npy").ToArray().Should().Equal(Blend.Reconstruct().ToArray());
        Read("std.npy").ToArray().Should().Equal(Blend.PredictStd().ToArray());
        Read("draw.npy").ToArray().Should().Equal(Blend.Draw(1).Single().ToArray());
        ((double)Json("predict model.npz 0,0,3")["predictions"][0]["std"]).Should().Be(Blend.Predict(0, 0, 3).Std);
        Succeed("info model.npz").Should().ContainAll(Blend.Reasons);
    }

    [Theory]
    [InlineData("decompose noisy.npy")]
    [InlineData("complete gappy.tns --denoise")]
    [InlineData("complete gappy.csv --denoise --smooth hour --noise robust")]
    public void Every_kind_of_input_is_denoised(string command)
    {
        Succeed(command + " --auto --out fitted.npy");
        RmsError(Read("fitted.npy"), Truth).Should().BeLessThan(0.4 * NoiseStd);
    }

    [Fact]
    public void Evaluate_tests_the_whole_choice() =>
        ((double)Json("evaluate gappy.npy --auto --hide 0.2")["rmse"]).Should().BeApproximately(NoiseStd, 0.2 * NoiseStd);

    [Fact]
    public void None_and_gaussian_are_kept_when_they_are_given() =>
        Json("complete days.npy --auto --smooth none --noise gaussian")["auto"]["tests"][0]["trials"].AsArray()
            .Should().OnlyContain(trial => (string)trial["noise"] == "gaussian" && !(bool)trial["smooth"]);

    [Fact]
    public void Only_the_named_families_and_the_baselines_are_tried() =>
        Json("complete days.npy --auto --family Series")["auto"]["tests"][0]["trials"].AsArray()
            .Select(trial => (string)trial["family"]).Distinct().Should().BeEquivalentTo("series", "average", "interpolation");

    [Fact]
    public void An_update_of_a_list_of_nonzeros_keeps_its_blend()
    {
        static DenseTensor Nonzeros(int days) =>
            DenseTensor.FromFunction([10, days, 14], i => i[0] % 3 == 0 || i[2] % 4 == 0 ? double.NaN : Noisy[i]);
        TensorFile.Write(At("before.tns"), Nonzeros(11));
        TensorFile.Write(At("after.tns"), Nonzeros(12));
        Succeed("decompose before.tns --auto --model model.npz");

        var update = Json("update model.npz after.tns --absent-zero");

        update["choseAfresh"].Should().BeNull();
        Integers(update["shape"]).Should().Equal(Integers(Json("info after.tns")["shape"]));
    }

    [Fact]
    public void A_warm_start_is_refused()
    {
        ModelFile.Save(At("model.npz"), Blend);
        ShouldRefuse("complete days.npy --auto --warm-start model.npz", "no warm start");
    }

    [Theory]
    [InlineData("\"fibreMode\":2", "\"fibreMode\":3", "calibration")]
    [InlineData("\"fibreMode\":2", "\"fibreMode\":null", "calibration")]
    [InlineData("\"tests\":[", "\"tests\":[null,", "calibration")]
    [InlineData("\"intervalScale\":", "\"intervalScale\":-", "blend")]
    [InlineData("\"trials\":[", "\"trials\":[],\"other\":[", "blend")]
    public void A_damaged_blend_is_refused(string before, string after, string cause)
    {
        ModelFile.Save(At("model.npz"), Blend);
        using (var archive = ZipFile.Open(At("model.npz"), ZipArchiveMode.Update))
        {
            using var manifest = archive.GetEntry("manifest.json").Open();
            string text = new StreamReader(manifest).ReadToEnd().Replace(before, after);
            manifest.SetLength(0);
            manifest.Write(System.Text.Encoding.UTF8.GetBytes(text));
        }

        ShouldRefuse("info model.npz", cause);
    }
}
