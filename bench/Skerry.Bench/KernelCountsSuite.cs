using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Ptx;

namespace Skerry.Bench;

/// <summary>Every kernel on the small job of its check. SKERRY_CHECK keeps the checks whose name contains it.</summary>
internal sealed class KernelCountsSuite : ISuite
{
    public string Name => "kernels";

    public string Description => "registers, spills and size of every kernel, and its counts on the small job that checks it";

    public bool IsDefault => false;

    public void Run()
    {
        var driver = new PtxDriver();
        using var backend = driver.Open();
        foreach (var check in Discovery.All<IKernelCheck>().Where(check => CountsTable.IsChosen(check.Name)))
        {
            check.Run(backend);
        }

        CountsTable.Header("kernel", "lines of PTX");
        foreach (var launches in driver.Launches.GroupBy(launch => launch.Kernel, launch => launch.Counts))
        {
            var lines = PtxDriver.TextOf(launches.Key).Count(letter => letter == ';');
            CountsTable.Row(KernelCompiler.NameOf(launches.Key), $"{lines:N0}", Counts.Sum(launches), 1, [launches.Key]);
        }
    }
}
