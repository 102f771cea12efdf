"""Several pools side by side, as the options that a committee chooses among.

    footing    gives them one horizon and, as far as it can, the same claims
    payments   what a household pays in a usual year and in a bad one
    figures    follows each option through the outlook. Start at `weigh`

`pool_model/reporting/options/` puts the result into words.
"""
