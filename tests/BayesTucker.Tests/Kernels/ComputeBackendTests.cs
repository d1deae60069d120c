using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

public class ComputeBackendTests
{
    [Fact]
    public void A_path_that_does_not_exist_is_named()
    {
        var load = () => ComputeBackend.Native(Path.Combine(AppContext.BaseDirectory, "absent.so"));
        load.Should().Throw<DllNotFoundException>().WithMessage("*absent.so*no such file*");
    }

    [Fact]
    public void A_file_that_is_no_library_is_named()
    {
        var load = () => ComputeBackend.Native(Path.Combine(AppContext.BaseDirectory, "BayesTucker.Tests.deps.json"));
        load.Should().Throw<DllNotFoundException>().WithMessage("*deps.json*no library*");
    }

    [Fact]
    public void A_library_without_BLAS_names_the_missing_routine()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The library's name holds on Linux only.");
        var load = () => ComputeBackend.Native("libm.so.6");
        load.Should().Throw<DllNotFoundException>().WithMessage("*libm.so.6*dgemm*");
    }

    [Fact]
    public void A_search_that_finds_nothing_says_what_it_tried_and_what_to_do()
    {
        var find = () => Lapack.Find(["absent-one", "absent-two"]);
        find.Should().Throw<DllNotFoundException>().WithMessage("*absent-one, absent-two*Install*");
    }

    [Fact]
    public void An_empty_path_is_refused()
    {
        var load = () => ComputeBackend.Native(" ");
        load.Should().Throw<ArgumentException>();
    }
}
