busbar_test(delivery busbar_delivery)
