busbar_test(rest busbar_rest)
