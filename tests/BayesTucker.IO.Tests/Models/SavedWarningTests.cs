using System.Text;
using System.Text.Json.Nodes;

namespace BayesTucker.IO.Tests.Models;

public class SavedWarningTests : ModelTests
{
    [Fact]
    public void A_saved_model_keeps_each_code_and_remedy()
    {
        var data = DenseTensor.FromFunction([7, 8, 9], i => i[1] == 3 ? double.NaN : Readings[i] * Math.Pow(10, i[0]));
        var model = Tucker.Complete(data, new() { MaxRank = [2] });
        model.WarningDetails.Select(warning => warning.Code).Should().Contain(["empty-slices", "uneven-units"]);
        model.Warnings.Should().Contain(
            "The slices of mode 0 differ in size by orders of magnitude, so the largest decide the fit. "
            + "Try --auto (TuckerOptions.Auto), or --standardize 0.");

        model.SaveAs(At("model.npz"));
        ModelFile.Load(At("model.npz")).Model.WarningDetails.Should().Equal(model.WarningDetails);
    }

    // The texts are those of release 0.1.0.
    [Theory]
    [InlineData("empty-slices", "Slice 1 of mode 2 has no observed entry, so the fill there is the average slice.", null)]
    [InlineData("empty-slices", "3 slices of mode 0 have no observed entry, so the fill there is the average slice.", null)]
    [InlineData("empty-slices", "Nothing was measured at 2 of the indices of mode 1, the first being 9.", null)]
    [InlineData(
        "uneven-units",
        "The slices of mode 1 differ in size by orders of magnitude, so the largest decide the fit.",
        "Try --auto (TuckerOptions.Auto), or --standardize 1.")]
    [InlineData(
        "correlated-residuals", "What the fit leaves is correlated along mode 0 (0.71).", "Try --auto (TuckerOptions.Auto).")]
    [InlineData(
        "no-better-than-offsets",
        "The fit is no better than a mean with an offset for each slice.",
        "Try --auto (TuckerOptions.Auto), or --center.")]
    [InlineData("more-components", "4.2% of the signal is unexplained, and the data supports more than 2 components.", null)]
    [InlineData(
        "not-trilinear",
        "The data is not trilinear: the components leave 9% of the signal unexplained.",
        "Look for scatter, saturation, shifting peaks or outlying samples.")]
    [InlineData("noise-components", "No more than 2 components stand above the noise, so some of these 3 describe noise.", null)]
    [InlineData("low-core-consistency", "The core consistency of 3 components is 41, so they interact.", null)]
    [InlineData(
        "confused-components",
        "Components 1 and 2 cannot be told apart: they mostly cancel each other.",
        "Use fewer components.")]
    [InlineData(
        "confused-components",
        "Components 1 and 2 cannot be told apart, nor can 1 and 3: their amounts rise and fall together.",
        "Add samples in which their ratio differs.")]
    [InlineData("confused-components", "Components 1 and 2 cannot be told apart: their spectra in mode 1 are alike.", null)]
    [InlineData(
        "unstable-components",
        "The odd and the even samples give different spectra for component 2 (congruence 0.80).",
        "Look for a sample of high leverage, or measure more samples.")]
    [InlineData("not-converged", "The components were still changing after 2000 sweeps.", null)]
    [InlineData("poor-calibration", "Component 1 follows the concentrations of tea poorly (R² 0.50).", null)]
    [InlineData(
        "ambiguous-calibration",
        "Components 1 and 2 both follow the concentrations of tea.",
        "Check by its spectra that component 1 is that substance.")]
    [InlineData("one-standard", "With one standard, the intervals of tea hold the noise but no error of preparation.", null)]
    [InlineData("unusual-standards", "The components do not explain 2 of the standards of tea.", null)]
    [InlineData("other", "Something else. Try --auto.", null)]
    public void A_bare_text_gets_its_code_and_remedy_and_keeps_its_letters(string code, string message, string? remedy)
    {
        string text = remedy is null ? message : $"{message} {remedy}";
        var model = ModelFile.Load(SavedWith(text)).Model;
        model.WarningDetails.Should().Equal(new FitWarning(code, message, remedy));
        model.Warnings.Should().Equal(text);
    }

    [Theory]
    [InlineData("null")]
    [InlineData("7")]
    [InlineData("""{"code":"other"}""")]
    [InlineData("""{"code":1,"message":"x"}""")]
    public void A_malformed_warning_is_refused(string json) =>
        FluentActions.Invoking(() => ModelFile.Load(SavedWith(JsonNode.Parse(json))))
            .Should().Throw<TensorFormatException>().WithMessage("*damaged*warnings*");

    private string SavedWith(JsonNode warning)
    {
        string path = Saved();
        var manifest = JsonNode.Parse(ManifestOf(path));
        manifest["models"][0]["warnings"] = new JsonArray([warning]);
        Replace(path, "manifest.json", Encoding.UTF8.GetBytes(manifest.ToJsonString()));
        return path;
    }
}
