using Skerry.Cli;

namespace Skerry.Tests.SixthModel;

internal sealed class UnitCommand() : FitCommand<UnitOptions>("unit", "A mixture with unit variances.", 60)
{
    protected override void Declare(OptionSet<UnitOptions> options) => options.Sampling();
}
