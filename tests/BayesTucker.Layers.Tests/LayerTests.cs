namespace BayesTucker.Layers.Tests;

public class LayerTests
{
    public static TheoryData<string> Projects => [.. Layering.All.Keys];

    [Fact]
    public void Every_project_has_a_table_of_layers() => SourceTree.Projects.Should().BeEquivalentTo(Layering.All.Keys);

    [Theory]
    [MemberData(nameof(Projects))]
    public void Every_type_is_in_one_layer(string project)
    {
        var (code, layering) = (ProjectCode.Of(project), Layering.All[project]);
        code.Types.Should().BeEquivalentTo(code.Places.Select(places => places.Key));
        code.Places.Where(places => places.Select(layering.PartAt).Distinct().Count() > 1).Select(places => places.Key)
            .Should().BeEmpty("the files of a partial type belong together");
        code.Places.SelectMany(places => places).Select(layering.PartAt).Distinct().Should().BeEquivalentTo(layering.Parts);
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_layer_uses_one_above_it(string project)
    {
        var (code, layering) = (ProjectCode.Of(project), Layering.All[project]);
        var upwards = code.Uses.Where(use => layering.DepthAt(code.PlaceOf(use.Used)) < layering.DepthAt(code.PlaceOf(use.User)));
        string.Join('\n', upwards.Except(layering.Exceptions)).Should().BeEmpty();
        layering.Exceptions.Except(upwards).Should().BeEmpty("an exception that is not needed must go");
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_form_a_cycle(string project) =>
        string.Join('\n', FolderCycles.Among(PlacesUsed(project))).Should().BeEmpty();

    [Fact]
    public void No_family_is_used_by_another_or_by_the_ensemble()
    {
        var layering = Layering.All["BayesTucker"];
        string[] blind = [.. CoreLayers.Families, "Ensemble"];
        PlacesUsed("BayesTucker")
            .Select(use => new Use(layering.PartAt(use.User), layering.PartAt(use.Used)))
            .Where(use => use.User != use.Used && blind.Contains(use.User) && CoreLayers.Families.Contains(use.Used))
            .Should().BeEmpty();
    }

    [Fact]
    public void A_format_uses_another_only_if_it_is_built_on_it()
    {
        var layering = Layering.All["BayesTucker.IO"];
        bool IsFormat(string place) =>
            layering.DepthAt(place) > layering.DepthAt("Dispatch") && layering.DepthAt(place) < layering.DepthAt("Arrays");

        PlacesUsed("BayesTucker.IO")
            .Where(use => IsFormat(use.User) && IsFormat(use.Used))
            .Select(use => new Use(layering.PartAt(use.User), layering.PartAt(use.Used)))
            .Where(use => use.User != use.Used)
            .Distinct()
            .Should().BeEquivalentTo(Layering.FormatsBuiltOnOthers);
    }

    [Fact]
    public void Uses_are_seen_in_bodies_base_types_and_generic_arguments() =>
        ProjectCode.Of("BayesTucker").Uses.Should().Contain(
        [
            new Use("BayesTucker.Tucker", "BayesTucker.Fitting.FitRun"),
            new Use("BayesTucker.TuckerModel", "BayesTucker.TuckerTensor"),
            new Use("BayesTucker.Tucker", "BayesTucker.FitProgress"),
        ]);

    [Theory]
    [InlineData("Models/Tucker/Search/Race", "Models/Tucker/Search")]
    [InlineData("Models/Tucker/Inference/Core", "Models/Tucker")]
    [InlineData("Models/TuckerFamily", "Models")]
    [InlineData("Unlisted/File", "Unlisted/File")]
    public void A_file_belongs_to_the_innermost_part_that_is_listed(string place, string part) =>
        new Layering([["Models/Tucker/Search"], ["Models/Tucker"], ["Models"]]).PartAt(place).Should().Be(part);

    [Theory]
    [InlineData("A/x>B/y B/z>A/w", "A/x uses B/y", "B/z uses A/w")]
    [InlineData("A/x>B/x B/x>C/x C/x>A/x C/x>D/x", "A/x uses B/x", "B/x uses C/x", "C/x uses A/x")]
    [InlineData("M/A/x>M/B/x M/B/x>M/A/x", "M/A/x uses M/B/x", "M/B/x uses M/A/x")]
    [InlineData("M/A/x>D/x D/x>M/B/x", "M/A/x uses D/x", "D/x uses M/B/x")]
    [InlineData("file>A/x A/y>file", "file uses A/x", "A/y uses file")]
    [InlineData("top>A/x A/x>bottom")]
    [InlineData("A/x>A/y A/y>A/x A/x>B/x")]
    public void Cycles_are_found_at_every_depth(string uses, params string[] expected) =>
        FolderCycles.Among(uses.Split(' ').Select(use => new Use(use.Split('>')[0], use.Split('>')[1])))
            .Select(use => use.ToString()).Should().BeEquivalentTo(expected);

    [Theory]
    [InlineData("BayesTucker", "MathNet.Numerics System.Numerics.Tensors")]
    [InlineData("BayesTucker.IO", "BayesTucker PureHDF System.IO.Hashing BitMiracle.LibTiff.NET SpreadCheetah")]
    [InlineData("BayesTucker.Plots", "BayesTucker BayesTucker.IO ScottPlot SkiaSharp")]
    [InlineData("BayesTucker.Mpi", "BayesTucker BayesTucker.IO")]
    public void A_library_references_only_what_lies_below_it(string project, string allowed)
    {
        string runtime = Path.GetDirectoryName(typeof(object).Assembly.Location);
        CompiledCode.Load(project).AssemblyReferences
            .Select(reference => reference.Name)
            .Where(name => !File.Exists(Path.Combine(runtime, $"{name}.dll")))
            .Should().BeSubsetOf([.. allowed.Split(' '), "MathNet.Numerics", "System.Numerics.Tensors"]);
    }

    [Theory]
    [InlineData("BayesTucker")]
    [InlineData("BayesTucker.IO")]
    [InlineData("BayesTucker.Plots")]
    [InlineData("BayesTucker.Mpi")]
    public void A_library_prints_nothing(string project) =>
        CompiledCode.Load(project).GetTypeReferences().Select(type => type.FullName).Should().NotContain("System.Console");

    private static IEnumerable<Use> PlacesUsed(string project)
    {
        var code = ProjectCode.Of(project);
        return code.Uses.Except(Layering.All[project].Exceptions)
            .Select(use => new Use(code.PlaceOf(use.User), code.PlaceOf(use.Used)));
    }
}
